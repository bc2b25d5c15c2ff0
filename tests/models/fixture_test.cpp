// Files of format version 1, which every later release must read. All were made from the toy
// recordings, with the description that the model file holds.
#include "support/support.h"
#include "toy_recording.h"

namespace dormouse {
namespace {

TEST(Fixtures, AnAverageOfEveryClassicalKindScoresAsItDid) {
  const Model model = Model::load(test::source_file("tests/fixtures/model-v1-classical.h5"));
  EXPECT_EQ(model.description().find("members")->items.size(), 13);
  const ScoreOptions options{
      .calibration = load_calibration(test::source_file("tests/fixtures/calibration-v1.h5"))};
  const test::Toy toy = test::toy_recording(2, 1);
  const Hypnogram scored = model.score(*observe(toy.recording), options);
  EXPECT_EQ(scored.stages, toy.stages);
  // Each member adds a thirteenth, so any of them that changed its mind would show.
  for (const auto& [epoch, confidence] : std::vector<std::pair<Index, double>>{
           {3, 0.9931}, {15, 0.8398}, {16, 0.9586}, {24, 0.9910}, {32, 0.8344}, {38, 0.9889}}) {
    EXPECT_NEAR(scored.confidence[epoch], confidence, 1e-3) << epoch;
  }

  const Scaling afresh = model.calibrate({toy.labelled()}).parts.at(0).scaling;
  const Scaling& stored = options.calibration->parts.at(0).scaling;
  for (std::size_t column = 0; column < afresh.centre.size(); ++column) {
    EXPECT_NEAR(stored.centre.at(column), afresh.centre[column], 1e-3);
    EXPECT_NEAR(stored.scale.at(column), afresh.scale[column], 1e-3);
  }
}

TEST(Fixtures, ADescriptionOfTheClassesCalibratesAsItDid) {
  const Model model = Model::load(test::source_file("tests/fixtures/model-v1-auto.h5"));
  const test::Toy toy = test::toy_recording(2, 1, 10);
  EXPECT_EQ(model.score(*observe(toy.recording), {}).stages, toy.stages);
  const Scaling found = model.calibrate({{observe(toy.recording)}}).parts.at(0).scaling;
  EXPECT_NEAR(found.centre.at(0), 10.4197, 1e-3);
  EXPECT_NEAR(found.scale.at(5), 1.9619, 1e-3);
}

}  // namespace
}  // namespace dormouse
