// The installed header, through the shared library.
#include <cmath>
#include <cstdlib>
#include <random>

#include "api/dormouse.h"
#include "support/support.h"

namespace dormouse {
namespace {

TEST(Api, RunsAnExperimentAndScoresWithItsModel) {
  const test::TemporaryFolder folder;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread is at work yet
  setenv("DORMOUSE_CACHE", (folder / "cache").c_str(), 1);
  const auto file = folder.write("e.yaml",
                                 "dataset: {simulate: {subjects: 2, hours: 1, rate: 128}}\n"
                                 "split: {kind: fixed, test: m2}\ncalibration: {minutes: 0}\n");
  const auto report = api::run_experiment(file, folder / "out", {"models=[lda]"});
  EXPECT_TRUE(test::mentions(test::file_content(report), {"lda"}));

  const auto simulated = std::filesystem::directory_iterator(folder / "cache/simulated")->path();
  const auto recording = api::Recording::read(simulated / "m2-day1.edf");
  const auto model = api::Model::load(folder / "out/models/lda/test.h5");
  const api::Hypnogram scored = model.score(recording);
  EXPECT_EQ(recording.duration_seconds(), 3600);
  ASSERT_EQ(scored.stages.size(), 900);
  EXPECT_EQ(scored.classes, model.classes());
  EXPECT_EQ(scored.stages[0], "Wake");
  EXPECT_EQ(scored.probabilities[0][0], scored.confidence[0]);
  EXPECT_EQ(scored.events, test::file_content(folder / "out/predictions/lda/test/m2-day1.tsv"));

  const auto labels = folder.write("few.tsv", "onset\tduration\tstage\n0\t4\tREM\n");
  EXPECT_EQ(model.score(recording, {.labels = labels}).stages[0], "REM");
  EXPECT_THROW(model.score(recording, {.standardize = "mixed"}), api::InputError);
  EXPECT_THROW(api::Model::load(file), api::InputError);
}

TEST(Api, ScoresLiveAsEachEpochEnds) {
  const auto model = api::Model::load("general");
  api::Live live(model, {.rate = 100, .warm_up_seconds = 60, .epoch_seconds = 2});
  EXPECT_EQ(live.delay_seconds(), 0);
  EXPECT_EQ(live.warm_up_seconds(), 60);
  std::mt19937 engine(1);  // NOLINT(bugprone-random-generator-seed,cert-msc32-c,cert-msc51-cpp)
  std::vector<float> noise(400);
  for (float& sample : noise) sample = std::normal_distribution<float>()(engine);
  noise[300] = NAN;
  EXPECT_TRUE(live.push(noise.data(), noise.data(), 199).empty());
  const std::vector<api::LiveEpoch> epochs = live.push(&noise[199], &noise[199], 201);
  ASSERT_EQ(epochs.size(), 2);
  EXPECT_EQ(epochs[0].reason, "warming up");
  EXPECT_EQ(epochs[1].onset, 2);
  EXPECT_EQ(epochs[1].reason, "missing values");
  EXPECT_EQ(live.warnings().at(0).code, "faulty-signal");
  EXPECT_TRUE(live.finish().empty());
  EXPECT_THROW(live.push(noise.data(), noise.data(), 1), api::InputError);
  EXPECT_THROW(api::Live(model, {}), api::InputError);
}

}  // namespace
}  // namespace dormouse
