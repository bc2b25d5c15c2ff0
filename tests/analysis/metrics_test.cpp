#include "core/confusion.h"

#include "analysis/calibration_error.h"
#include "support/support.h"

namespace dormouse {
namespace {

const Stages kFive = {kWake, kNrem, kRem, kPreRem, kArtifact};

std::vector<Stage> stages(std::string_view letters) {
  std::vector<Stage> result;
  for (const char letter : letters) {
    result.push_back(letter == '-' ? kUnscored : kFive.at(std::string_view("WNRPA").find(letter)));
  }
  return result;
}

Confusion confusion(std::string_view reference, std::string_view predicted) {
  Confusion counts(kFive);
  counts.add(stages(reference), stages(predicted));
  return counts;
}

// The expected values are printed by metrics_values.py.
TEST(Metrics, MatchScikitLearn) {
  const Confusion counts =
      confusion("WWWWWWWNNNNNNNNNRRRRWWNNNNAAWW", "WWWWWNWNNNNRNNNNNRRRWWWNNPWNWR");
  EXPECT_EQ(counts.counts, std::vector<Index>({9, 1, 1, 0, 0, 1, 10, 1, 1, 0, 0, 1, 3,
                                               0, 0, 0, 0, 0, 0, 0,  1, 1, 0, 0, 0}));
  const Metrics metrics = metrics_of(counts);
  EXPECT_NEAR(metrics.accuracy, 0.7333333333333333, 1e-12);
  EXPECT_NEAR(metrics.kappa.value(), 0.5932203389830508, 1e-12);
  EXPECT_NEAR(metrics.macro_f1, 0.4508158508158508, 1e-12);
  const ClassMetrics& rem = metrics.classes[2];
  EXPECT_EQ(rem.epochs, 4);
  EXPECT_NEAR(rem.precision.value(), 0.6, 1e-12);
  EXPECT_NEAR(rem.recall.value(), 0.75, 1e-12);
  EXPECT_NEAR(rem.f1.value(), 0.6666666666666665, 1e-12);
  // By counting, as scikit-learn has neither.
  EXPECT_NEAR(rem.specificity.value(), 24.0 / 26, 1e-12);
  EXPECT_NEAR(metrics.l1_bias, 4.0 / 30, 1e-12);
}

TEST(Metrics, LeaveOutUnscoredEpochsAndAbsentStages) {
  const Metrics metrics = metrics_of(confusion("WW-NN", "W-WNW"));
  EXPECT_EQ(metrics.epochs, 3);
  EXPECT_NEAR(metrics.macro_f1, 2.0 / 3, 1e-12);
  EXPECT_FALSE(metrics.classes[2].f1);
  EXPECT_FALSE(metrics_of(confusion("WW", "WW")).kappa);
  EXPECT_FALSE(metrics_of(confusion("WN", "WW")).classes[1].precision);
}

TEST(Metrics, ConfusionsAddUp) {
  Confusion sum = confusion("WNR", "WRR");
  sum += confusion("NNA", "RNW");
  EXPECT_EQ(sum.counts, confusion("WNRNNA", "WRRRNW").counts);
}

TEST(Transitions, DoNotBridgeAGap) {
  EXPECT_EQ(transitions_of(stages("WWNN-RWN"), {kWake, kNrem, kRem}).counts,
            std::vector<Index>({1, 2, 0, 0, 1, 0, 1, 0, 0}));
}

TEST(CalibrationError, WeighsEachBinsGapByItsEpochs) {
  CalibrationError sure;
  CalibrationError unsure;
  EXPECT_FALSE(sure.value());
  for (const bool correct : {true, true, false}) sure.add(1, correct);
  unsure.add(0.5, true);
  sure += unsure;
  EXPECT_NEAR(sure.value().value(), 0.75 * (1.0 / 3) + 0.25 * 0.5, 1e-12);
}

}  // namespace
}  // namespace dormouse
