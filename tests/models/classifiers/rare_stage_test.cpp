// `robust-hmm` on a few hours in which one stage is rare, or absent.
#include <algorithm>

#include "animals.h"

namespace dormouse {
namespace {

using namespace test;

Hypnogram by_robust_hmm(const Toy& toy) {
  const CapturedLog quiet;
  const ObservationsPtr recording = observe(toy.recording);
  Model model = toy_model("robust-hmm");
  model.fit({{recording}}, {});
  return model.score(*recording, {});
}

/// Counts the stretches in which NREM or REM fills two minutes or more, and is not found: fewer
/// than 60% of its epochs get it, or fewer than 60% of those that get it are right.
Index count_misses(const Toy& whole, Index epochs, Index step) {
  Index misses = 0;
  for (Index first = 0; first + epochs <= std::ssize(whole.stages); first += step) {
    const Toy part = only_epochs(whole, [&](Index i) { return i >= first && i < first + epochs; });
    const Hypnogram scored = by_robust_hmm(part);
    for (const Stage& stage : {kNrem, kRem}) {
      const Index labelled = std::ranges::count(part.stages, stage);
      const Index given = std::ranges::count(scored.stages, stage);
      Index both = 0;
      for (Index i = 0; i < epochs; ++i) {
        both += part.stages[i] == stage && scored.stages[i] == stage ? 1 : 0;
      }
      misses += labelled >= 30 && both < 0.6 * std::max(labelled, given) ? 1 : 0;
    }
  }
  return misses;
}

const std::vector<Toy>& simulated_tables() {
  static const std::vector<Toy> tables = [] {
    std::vector<Toy> all;
    for (const Toy& animal : simulated_animals(3, 8, 21)) all.push_back(as_table(animal));
    return all;
  }();
  return tables;
}

TEST(RareStages, ANapOfFourMinutesIsMostlyFoundInHoursOfWake) {
  int found = 0;
  for (const Toy& whole : simulated_tables()) {
    const Bout nap = std::ranges::max(bouts_with(whole.stages, kNrem), {}, &Bout::length);
    const Toy part = only_epochs(whole, [&](Index i) {
      return whole.stages[i] == kWake || (i >= nap.first && i < nap.first + 60);
    });
    const Hypnogram scored = by_robust_hmm(part);
    const auto first = std::ranges::find(part.stages, kNrem) - part.stages.begin();
    const auto in_nap = scored.stages.begin() + first;
    found += std::count(in_nap, in_nap + 60, kNrem) >= 50 ? 1 : 0;
    EXPECT_GT(accuracy(scored, part), 0.97) << whole.recording.name;
  }
  EXPECT_GE(found, 2);  // The third animal's nap is hardly deeper than its drowsiness.
}

TEST(RareStages, DrowsyWakeAndLightNremAreNotTakenForOtherStages) {
  for (const Toy& whole : simulated_tables()) {
    for (Index first = 0; first < std::ssize(whole.stages); first += 1800) {
      const Toy part = only_epochs(whole, [&](Index i) { return i >= first && i < first + 1800; });
      for (const Stages& stages : {Stages{kWake}, Stages{kWake, kNrem}}) {
        EXPECT_EQ(distinct_stages(by_robust_hmm(only_stages(part, stages)).stages), stages)
            << first;
      }
    }
  }
}

using RareStagesInRealBandPowers = RealData;

TEST_F(RareStagesInRealBandPowers, AreFoundInEveryStretchOfFourHours) {
  const CapturedLog quiet;
  for (const char* file : {"band-powers/baseline.csv", "band-powers/recovery.csv"}) {
    EXPECT_EQ(count_misses(band_power_table(data(file)), 3600, 1800), 0) << file;
  }
}

}  // namespace
}  // namespace dormouse
