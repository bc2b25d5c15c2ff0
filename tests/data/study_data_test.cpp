// Bout removal, the splits within a recording, and the manifests of the public datasets.
#include <cmath>

#include "core/format.h"
#include "data/dataset.h"
#include "data/splits/bout_removal.h"
#include "data/splits/split.h"
#include "support/support.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;
using test::refused;

/// Whether the result has the balance, and each kept REM epoch has its bout and its surroundings.
testing::AssertionResult is_sound(const std::vector<Stage>& stages, const Shortened& result,
                                  const Balance& target, Index before, Index after) {
  std::vector<char> kept(stages.size());
  Balance counts{};
  Index end = 0;
  for (const Bout& stretch : result.stretches) {
    if (stretch.first < end) return testing::AssertionFailure() << "stretches out of order";
    end = stretch.end();
    std::fill_n(kept.begin() + stretch.first, stretch.length, 1);
    for (std::size_t s = 0; s < 3; ++s) {
      counts[s] += std::count(&stages[stretch.first], &stages[end - 1] + 1, kBalanceStages[s]);
    }
  }
  for (std::size_t s = 0; s < 3; ++s) {
    const double share = counts[s] / (counts[0] + counts[1] + counts[2]);
    if (!(std::abs(share - target[s]) <= 0.01)) {
      return testing::AssertionFailure() << share << " in place of " << target[s];
    }
  }
  const Index last = std::ssize(stages) - 1;
  for (Index i = 0; i <= last; ++i) {
    if (kept[i] == 0 || stages[i] != kRem) continue;
    for (Index near = std::max<Index>(0, i - before); near <= std::min(last, i + after); ++near) {
      if (kept[near] == 0) return testing::AssertionFailure() << "REM at " << i << " lost " << near;
    }
  }
  return testing::AssertionSuccess();
}

std::vector<Stage> cycles(int count) {
  std::vector<Stage> stages;
  for (int i = 0; i < count; ++i) {
    stages.insert(stages.end(), 50 + i % 7, kWake);
    stages.insert(stages.end(), 40, kNrem);
    stages.insert(stages.end(), 8 + i % 5, kRem);
  }
  return stages;
}

TEST(BoutRemoval, KeepsAsMuchAsItCanAndDependsOnTheSeed) {
  const auto stages = cycles(50);
  const auto length = [](const Shortened& result) {
    Index epochs = 0;
    for (const Bout& stretch : result.stretches) epochs += stretch.length;
    return epochs;
  };
  EXPECT_EQ(length(remove_bouts(stages, 4, {0.2, 0.8, 0}, Random(1))), 2500);
  const Balance target{0.7, 0.25, 0.05};
  const Shortened one = remove_bouts(stages, 2.5, target, Random(1));
  EXPECT_TRUE(is_sound(stages, one, target, 4, 2));
  EXPECT_GT(length(one), 0.95 * std::ranges::count(stages, kWake) / 0.7);
  EXPECT_EQ(remove_bouts(stages, 2.5, target, Random(1)).stretches[5].first,
            one.stretches[5].first);
  EXPECT_NE(remove_bouts(stages, 2.5, target, Random(2)).stretches[5].first,
            one.stretches[5].first);
}

TEST(BoutRemoval, SaysWhyABalanceIsOutOfReach) {
  auto stages = cycles(50);
  EXPECT_TRUE(test::mentions(remove_bouts(stages, 1, {0.7, 0.05, 0.25}, Random(1)).obstacle,
                             {"surroundings"}));
  std::ranges::replace(stages, kRem, kNrem);
  const Shortened none = remove_bouts(stages, 4, {0.5, 0.45, 0.05}, Random(1));
  EXPECT_TRUE(none.stretches.empty());
  EXPECT_TRUE(test::mentions(none.obstacle, {"too little REM"}));
}

class Mssv : public test::RealData {};

TEST_F(Mssv, BoutRemovalReachesTheBalanceAndKeepsTheContextOfRem) {
  Random random(1);
  Index files = 0;
  Index long_tries = 0;
  Index long_reached = 0;
  std::vector<Path> paths(fs::recursive_directory_iterator(data("mssv-hypnograms")), {});
  std::ranges::sort(paths);
  for (const Path& path : paths) {
    if (!path.string().ends_with("_events.tsv")) continue;
    ++files;
    const auto stages = read_hypnogram(path, {.epoch_seconds = 4}).stages;
    for (int trial = 0; trial < 6; ++trial) {
      const Index rem = random.below(6);
      const Index wake = 1 + random.below(19 - rem);
      const Balance target{wake / 20.0, (20 - wake - rem) / 20.0, rem / 20.0};
      const Shortened result =
          remove_bouts(stages, 4, target, random.stream(path.filename().string(), trial));
      EXPECT_NE(result.stretches.empty(), result.obstacle.empty());
      long_tries += stages.size() > 5000;
      if (result.stretches.empty()) continue;
      long_reached += stages.size() > 5000;
      EXPECT_TRUE(is_sound(stages, result, target, 2, 1)) << path;
    }
  }
  EXPECT_EQ(files, 148);
  EXPECT_GT(long_reached, 0.97 * long_tries);
}

std::vector<Fold> folds_of(const std::string& split, const std::vector<SplitRecording>& recordings,
                           std::uint64_t seed = 1) {
  return make_split(Settings(parse_yaml(split, {})))
      ->folds(recordings, {.minutes = 0}, Random(seed));
}

TEST(BlocksSplit, TrainsOn720EpochsAroundRemAndTestsTheRest) {
  const std::vector<SplitRecording> recordings = {{"a", "a", "", cycles(80), 10},
                                                  {"b", "b", "", cycles(60), 10}};
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Fold fold = folds_of("kind: blocks", recordings, seed).at(1);
    const auto& roles = fold.roles[1];
    EXPECT_EQ(std::ranges::count(fold.roles[0], Role::Unused), fold.roles[0].size());
    EXPECT_EQ(std::ranges::count(roles, Role::Training), 720);
    EXPECT_EQ(std::ranges::count(roles, Role::Test), roles.size() - 720);
    EXPECT_LE(bouts_of(roles).size(), 15);
    const auto chosen = stages_in_role(recordings[1].stages, roles, Role::Training);
    for (const Stage& stage : kBalanceStages) EXPECT_GE(std::ranges::count(chosen, stage), 40);
  }
  const auto one =
      folds_of("{kind: blocks, epochs: 11, either_side: 5, fewest: 0}", recordings).at(0).roles[0];
  EXPECT_EQ(recordings[0].stages[std::ranges::find(one, Role::Training) - one.begin() + 5], kRem);
  EXPECT_TRUE(refused([&] { folds_of("{kind: blocks, fewest: 300}", recordings); },
                      {"300 of each", " a "}));
}

TEST(TimeSplit, DividesByHoursOrByTheLights) {
  SplitRecording day{"d",
                     "m",
                     "",
                     std::vector(24, kWake),
                     3600,
                     22 * 3600.0,
                     LightPeriod{7 * 3600.0, 21 * 3600.0}};
  const auto pattern = [](const Fold& fold) {
    std::string text;
    for (const Role role : fold.roles[0]) text += role == Role::Training ? '#' : '.';
    return text;
  };
  EXPECT_EQ(pattern(folds_of("{kind: time, train: {start_hours: 1, hours: 2}}", {day}).at(0)),
            ".##.....................");
  const auto both = folds_of("{kind: time, train: [light, dark]}", {day});
  EXPECT_EQ(pattern(both.at(0)), ".........##############.");
  EXPECT_EQ(pattern(both.at(1)), "#########..............#");
  EXPECT_EQ(both[1].condition, "dark");
  EXPECT_TRUE(refused([&] { folds_of("{kind: time, train: {hours: 30}}", {day}); }, {"all of d"}));
  day.start_seconds.reset();
  EXPECT_TRUE(refused([&] { folds_of("{kind: time, train: dark}", {day}); }, {"start: 07:00"}));
  day.lights.reset();
  EXPECT_TRUE(refused([&] { folds_of("{kind: time, train: dark}", {day}); }, {"lights: 07:00"}));
}

TEST(PublicDatasets, AMissingOneSaysWhereToGetItAndWhereToPutIt) {
  const test::TemporaryFolder folder;
  for (const auto& [name, site, place] :
       {std::tuple("accusleep.yaml", "osf.io/py5eb", "accusleep/4-hour_recordings"),
        {"accusleep-light.yaml", "osf.io/py5eb", "accusleep/24-hour_recordings"},
        {"accusleep-training.yaml", "osf.io/py5eb", "accusleep/4-hour_recordings"},
        {"somnotate.yaml", "zenodo.org/records/10200482", "somnotate/test/recordings"},
        {"mssv.yaml", "openneuro.org/datasets/ds006366", "ds006366"}}) {
    const Path manifest =
        folder.write(name, test::file_content(test::source_file("datasets") / name));
    EXPECT_TRUE(refused([&] { parse_dataset(Yaml::scalar(manifest.string())); },
                        {site, " at " + (folder / place).string()}));
  }
}

TEST(PublicDatasets, OnlyKeepsTheIdsThatMatchAndRefusesAPatternThatMatchesNone) {
  const test::TemporaryFolder folder;
  for (const std::string day : {"m1/light", "m1/dark", "m2/light"}) {
    for (const char* file : {"/EEG.mat", "/EMG.mat"}) folder.write("mice/" + day + file, "");
  }
  const auto ids = [&](const std::string& only) {
    const Path manifest = folder.write(
        "mice.yaml", "{epoch_seconds: 4, accusleep: mice, id_prefix: x-, only: " + only + "}");
    std::string all;
    const Dataset dataset = parse_dataset(Yaml::scalar(manifest.string()));
    for (const DatasetRecording& recording : dataset.recordings) all += recording.id + " ";
    return all;
  };
  EXPECT_EQ(ids("'*light'"), "x-m1-light x-m2-light ");
  EXPECT_EQ(ids("[m1-dark, 'm2*']"), "x-m1-dark x-m2-light ");
  EXPECT_TRUE(refused([&] { ids("['*light', '*dusk']"); }, {"*dusk", "such as m1-dark"}));
  EXPECT_TRUE(refused([&] { ids("[]"); }, {"empty"}));
}

}  // namespace
}  // namespace dormouse
