#include "data/splits/split.h"

#include <map>
#include <set>

#include "core/format.h"
#include "core/hypnogram.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::refused;
using Recordings = std::vector<SplitRecording>;
using Names = std::set<std::string>;

const Stages kThree = {kWake, kNrem, kRem};

std::vector<Stage> night(Index epochs, Random random) {
  std::vector<Stage> stages;
  while (std::ssize(stages) < epochs) {
    stages.insert(stages.end(), 5 + random.below(60), kWake);
    stages.insert(stages.end(), 10 + random.below(60), kNrem);
    stages.insert(stages.end(), 4 + random.below(12), kRem);
    stages.insert(stages.end(), random.below(3), kUnscored);
  }
  stages.resize(epochs);
  return stages;
}

Recordings colony(int subjects, int days, Index epochs, Random random = Random(1)) {
  Recordings recordings;
  for (int s = 1; s <= subjects; ++s) {
    for (int day = 1; day <= days; ++day) {
      const std::string id = fmt::format("m{}-day{}", s, day);
      recordings.push_back({id, fmt::format("m{}", s), fmt::format("lab{}", s % 2),
                            night(epochs, random.stream(id)), 4});
    }
  }
  return recordings;
}

std::unique_ptr<const Split> split_from(const std::string& text) {
  const Settings settings(parse_yaml(text, {.source = "a.yaml"}));
  auto split = make_split(settings);
  settings.finish();
  return split;
}

Fold only_fold(const std::string& text, const Recordings& recordings, double minutes = 10) {
  return split_from(text)->folds(recordings, {minutes}, Random(1)).at(0);
}

Names with_role(const Fold& fold, const Recordings& recordings, Role role,
                std::string SplitRecording::* field = &SplitRecording::subject) {
  Names names;
  for (std::size_t r = 0; r < recordings.size(); ++r) {
    if (has_role(fold.roles[r], role)) names.insert(recordings[r].*field);
  }
  return names;
}

/// Of one subject, or of all.
Index count(const Fold& fold, const Recordings& recordings, Role role, Stage stage,
            const std::string& subject = {}) {
  Index found = 0;
  for (std::size_t r = 0; r < recordings.size(); ++r) {
    if (!subject.empty() && recordings[r].subject != subject) continue;
    found += std::ranges::count(stages_in_role(recordings[r].stages, fold.roles[r], role), stage);
  }
  return found;
}

void expect_every_stage_in_every_set(const Fold& fold, const Recordings& recordings) {
  for (const Stage& stage : kThree) {
    EXPECT_GT(count(fold, recordings, Role::Validation, stage), 0);
    EXPECT_GT(count(fold, recordings, Role::Training, stage),
              count(fold, recordings, Role::Validation, stage));
    for (const std::string& subject : with_role(fold, recordings, Role::Test)) {
      EXPECT_GE(count(fold, recordings, Role::Calibration, stage, subject), 3);
      EXPECT_GT(count(fold, recordings, Role::Test, stage, subject), 0);
    }
  }
}

TEST(Splits, KeepTheirPromisesOnRandomDatasets) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    Random random(seed);
    const int subjects = 4 + static_cast<int>(random.below(4));
    const Recordings recordings = colony(subjects, 2, 300 + random.below(300), random);
    for (const std::string text :
         {"{kind: fixed, test: [m1, m3]}", "{kind: subjects, folds: 3}",
          "{kind: leave-one-subject-out}", "{kind: leave-one-group-out}", "{kind: recordings}"}) {
      SCOPED_TRACE(fmt::format("{}, seed {}", text, seed));
      const auto split = split_from(text);
      const auto folds = split->folds(recordings, {}, random);
      const auto again = split->folds(recordings, {}, random);
      const auto names = split->check(recordings);
      ASSERT_EQ(folds.size(), names.size());
      std::map<std::string, int> times_tested;
      for (std::size_t f = 0; f < folds.size(); ++f) {
        const Fold& fold = folds[f];
        EXPECT_EQ(fold.name, names[f]);
        EXPECT_EQ(fold.roles, again[f].roles);
        expect_every_stage_in_every_set(fold, recordings);
        const Names tested = with_role(fold, recordings, Role::Test);
        EXPECT_EQ(with_role(fold, recordings, Role::Calibration), tested);
        const bool within = text == "{kind: recordings}";
        for (const std::string& subject : tested) {
          ++times_tested[subject];
          EXPECT_EQ(with_role(fold, recordings, Role::Training).contains(subject), within);
          EXPECT_TRUE(within || !with_role(fold, recordings, Role::Validation).contains(subject));
        }
      }
      EXPECT_EQ(times_tested.size(), text.starts_with("{kind: fixed") ? 2 : subjects);
      for (const auto& [subject, times] : times_tested) EXPECT_EQ(times, 1) << subject;
    }
  }
}

TEST(Splits, FixedTakesSubjectsAndRecordings) {
  const Recordings recordings = colony(4, 2, 600);
  const Fold fold =
      only_fold("{kind: fixed, test: m1-day2, validation: m2, train: [m3]}", recordings);
  const auto ids = [&](Role role) {
    return with_role(fold, recordings, role, &SplitRecording::id);
  };
  EXPECT_EQ(ids(Role::Test), Names({"m1-day2"}));
  EXPECT_EQ(ids(Role::Calibration), Names({"m1-day1"}));
  EXPECT_EQ(ids(Role::Validation), Names({"m2-day1", "m2-day2"}));
  EXPECT_EQ(ids(Role::Training), Names({"m3-day1", "m3-day2"}));
}

TEST(Splits, RecordingsTestsTheLastOnesWhole) {
  const Recordings recordings = colony(5, 5, 300);
  const Fold fold = only_fold("{kind: recordings, test: 2}", recordings);
  for (std::size_t r = 0; r < recordings.size(); ++r) {
    EXPECT_EQ(std::ranges::count(fold.roles[r], Role::Test), r % 5 >= 3 ? 300 : 0);
  }
}

TEST(Splits, SubjectFoldsSpreadTheGroupsAndFollowTheSeed) {
  const Recordings recordings = colony(8, 1, 200);
  const auto split = split_from("{kind: subjects, folds: 4}");
  std::set<Names> first_folds;
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const auto folds = split->folds(recordings, {}, Random(seed));
    first_folds.insert(with_role(folds[0], recordings, Role::Test));
    for (const Fold& fold : folds) {
      EXPECT_EQ(with_role(fold, recordings, Role::Test, &SplitRecording::group).size(), 2);
    }
  }
  EXPECT_GT(first_folds.size(), 1);
}

TEST(Splits, RefuseWhatTheDatasetCannotGive) {
  Recordings recordings = colony(3, 2, 0);
  const auto refuses = [&](const std::string& text, const std::vector<std::string>& parts) {
    return refused([&] { split_from(text)->check(recordings); }, parts);
  };
  EXPECT_TRUE(refuses("{kind: fixed, test: [m22]}", {"a.yaml:1", "'m22'", "Did you mean 'm2'"}));
  EXPECT_TRUE(refuses("{kind: fixed, tset: [m2]}", {"'tset'", "Did you mean 'test'"}));
  EXPECT_TRUE(refuses("{kind: fixed}", {"'test' must list"}));
  EXPECT_TRUE(refuses("{kind: fixed, test: m1, train: m1-day1}", {"m1-day1", "both"}));
  EXPECT_TRUE(refuses("{kind: fixed, test: [m1, m2], validation: m3}", {"no recording to train"}));
  EXPECT_TRUE(refuses("{kind: subjects, folds: 4}", {"4 folds", "has 3"}));
  EXPECT_TRUE(refuses("{kind: recordings, test: 2}", {"needs 3 recordings", "m1 has 2"}));
  EXPECT_TRUE(refuses("{kind: subject}", {"Did you mean 'subjects'"}));
  recordings[1].group = "other";
  EXPECT_TRUE(refuses("{kind: leave-one-group-out}", {"m1", "both lab1 and other"}));
  recordings[1].group = "";
  EXPECT_TRUE(refuses("{kind: leave-one-group-out}", {"m1-day2", "no group"}));
  recordings.resize(2);
  EXPECT_TRUE(refuses("{kind: leave-one-subject-out}", {"at least two subjects"}));
}

TEST(CalibrationStretches, AreFewAndAddUpToTheMinutes) {
  const Recordings recordings = colony(2, 1, 5000);
  const Fold fold = only_fold("{kind: fixed, test: m1}", recordings);
  std::map<std::string, int> stretches;
  const auto chosen = stages_in_role(recordings[0].stages, fold.roles[0], Role::Calibration);
  for (const Bout& bout : bouts_of(chosen)) ++stretches[chosen[bout.first].name()];
  for (const Stage& stage : kThree) {
    EXPECT_EQ(std::ranges::count(chosen, stage), 50);
    EXPECT_GE(stretches[stage.name()], 5);
    EXPECT_LE(stretches[stage.name()], 8);
  }
  EXPECT_FALSE(
      has_role(only_fold("{kind: fixed, test: m1}", recordings, 0).roles[0], Role::Calibration));
}

TEST(CalibrationStretches, LeaveMostOfAShortRecordingAndSomeOfARareStage) {
  for (const auto& [rem, taken] : {std::pair(2, 0), {3, 3}, {4, 3}, {15, 5}}) {
    Recordings recordings = colony(2, 1, 120);
    std::ranges::replace(recordings[0].stages, kRem, kNrem);
    std::fill_n(recordings[0].stages.end() - rem, rem, kRem);
    const Fold fold = only_fold("{kind: fixed, test: m1}", recordings);
    EXPECT_EQ(count(fold, recordings, Role::Calibration, kRem), taken);
    EXPECT_GE(std::ranges::count(fold.roles[0], Role::Test), 78);
  }
}

TEST(CalibrationStretches, TakeFromTheTestRecordingOnlyWhatTheOtherLacks) {
  Recordings recordings = colony(2, 2, 900);
  std::ranges::replace(recordings[0].stages, kRem, kNrem);
  const Fold fold = only_fold("{kind: fixed, test: m1-day2}", recordings);
  const auto taken = [&](int r) {
    return distinct_stages(stages_in_role(recordings[r].stages, fold.roles[r], Role::Calibration));
  };
  EXPECT_EQ(taken(0), Stages({kWake, kNrem}));
  EXPECT_EQ(taken(1), Stages({kRem}));
}

TEST(Validation, IsWholeAnimalsWhereThereAreEnough) {
  const Recordings recordings = colony(13, 2, 200);
  const Fold fold = training_fold(recordings, 0.15, Random(1));
  EXPECT_EQ(with_role(fold, recordings, Role::Validation).size(), 2);
  EXPECT_EQ(with_role(fold, recordings, Role::Training).size(), 11);
  EXPECT_TRUE(
      with_role(training_fold(recordings, 0, Random(1)), recordings, Role::Validation).empty());
}

TEST(Validation, IsStretchesWithTheSameShareOfEachStageForOneAnimal) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Recordings recordings = colony(1, 1, 3000, Random(seed));
    const Fold fold = training_fold(recordings, 0.2, Random(seed));
    for (const Stage& stage : kThree) {
      const double all = std::ranges::count(recordings[0].stages, stage);
      EXPECT_NEAR(count(fold, recordings, Role::Validation, stage) / all, 0.2, 0.061);
    }
    EXPECT_LT(bouts_of(fold.roles[0]).size(), 40);
  }
}

TEST(Validation, NeverTakesAllOfARareStage) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Recordings recordings = colony(seed % 2 == 0 ? 1 : 6, 1, 400, Random(seed));
    std::fill_n(recordings[0].stages.begin() + 100, 2, kArtifact);
    recordings[0].stages[200] = kPreRem;
    const Fold fold = training_fold(recordings, 0.5, Random(seed));
    EXPECT_EQ(count(fold, recordings, Role::Training, kArtifact), 1);
    EXPECT_EQ(count(fold, recordings, Role::Validation, kArtifact), 1);
    EXPECT_EQ(count(fold, recordings, Role::Training, kPreRem), 1);
  }
}

}  // namespace
}  // namespace dormouse
