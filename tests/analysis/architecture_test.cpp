#include "analysis/architecture.h"

#include "analysis/errors.h"
#include "core/random.h"
#include "support/support.h"

namespace dormouse {
namespace {

const Stages kThree = {kWake, kNrem, kRem};

/// From letters: W, N, R, and anything else for Unscored.
std::vector<Stage> spelt(const std::string& letters) {
  std::vector<Stage> stages;
  for (const char letter : letters)
    stages.push_back(find_stage(std::string(1, letter)).value_or(kUnscored));
  return stages;
}

TEST(Architecture, CountsBoutsLatenciesAndTransitions) {
  const Hypnogram hypnogram{.epoch_seconds = 10, .stages = spelt("WWWNN.NRRWNNN")};
  const SleepSummary sleep = summarize(hypnogram, kThree, whole_period(hypnogram));
  const StageSummary& nrem = sleep.stages[1];
  EXPECT_EQ(sleep.unscored_epochs, 1);
  EXPECT_EQ(nrem.epochs, 6);
  EXPECT_EQ(nrem.fraction, 0.5);
  EXPECT_EQ(nrem.bouts, 3);
  EXPECT_EQ(nrem.mean_bout_seconds, 20);
  EXPECT_EQ(sleep.stages[2].latency_seconds, 70);
  EXPECT_EQ(sleep.sleep_latency_seconds, 30);
  EXPECT_EQ(sleep.rem_latency_seconds, 40);
  EXPECT_EQ(sleep.transitions.counts, (std::vector<Index>{0, 2, 0, 0, 0, 1, 1, 0, 0}));
}

TEST(Architecture, AnAbsentStageHasNoLengthOrLatency) {
  const Hypnogram hypnogram{.epoch_seconds = 4, .stages = spelt("WWW")};
  const SleepSummary sleep = summarize(hypnogram, kThree, whole_period(hypnogram));
  EXPECT_FALSE(sleep.stages[2].mean_bout_seconds || sleep.stages[2].latency_seconds ||
               sleep.sleep_latency_seconds);
}

TEST(Architecture, HoursAndLightPeriodsAddUpToTheWhole) {
  Random random(2);
  Hypnogram hypnogram{.epoch_seconds = 2.2};
  while (hypnogram.epochs() < 50000) {
    hypnogram.stages.insert(hypnogram.stages.end(), 1 + random.below(300), kThree[random.below(3)]);
  }
  const SleepSummary whole = summarize(hypnogram, kThree, whole_period(hypnogram));
  auto lights = light_periods(hypnogram, 18 * 3600, {7 * 3600, 19 * 3600});
  ASSERT_EQ(lights.size(), 6);
  EXPECT_EQ(lights[3].name, "dark 1");
  EXPECT_EQ(lights[3].stretches[0].first, 1637);  // the first epoch that begins after 3600 s
  lights.resize(2);
  for (const auto& periods : {hourly_periods(hypnogram), lights}) {
    Index epochs = 0;
    Index bouts = 0;
    Confusion transitions(kThree);
    for (const Period& period : periods) {
      const SleepSummary part = summarize(hypnogram, kThree, period);
      epochs += part.stages[2].epochs;
      bouts += part.stages[2].bouts;
      transitions += part.transitions;
    }
    EXPECT_EQ(epochs, whole.stages[2].epochs);
    EXPECT_EQ(bouts, whole.stages[2].bouts);
    EXPECT_EQ(transitions.counts, whole.transitions.counts);
  }
}

TEST(Errors, AreSortedByBoundaryAndByScorer) {
  const auto reference = spelt("WWWWNNNRWW.W");
  const auto first = spelt("WNWWWNNRWWWW");
  const auto second = spelt("WWWWRNNNW.WW");
  const BoundaryErrors all = boundary_errors(reference, first);
  EXPECT_EQ(std::tuple(all.at.epochs, all.at.errors, all.away.epochs, all.away.errors),
            std::tuple(5, 1, 6, 1));
  EXPECT_EQ(boundary_errors(reference, first, kNrem).at.rate(), 0.5);
  const SharedErrors errors = shared_errors(reference, first, second);
  EXPECT_EQ(std::tuple(errors.epochs, errors.shared, errors.only_first, errors.only_second),
            std::tuple(10, 1, 1, 1));
}

}  // namespace
}  // namespace dormouse
