#include "models/decoding/rejection.h"

#include <cmath>

#include "support/support.h"

namespace dormouse {
namespace {

using Reasons = std::vector<std::string>;
const std::string kLow = "low confidence";

Hypnogram rejected(const std::string& rule, Hypnogram hypnogram, const FeaturesPtr& powers = {}) {
  reject(parse_rejection(Settings(parse_yaml(rule, {}))), [&] { return powers; }, hypnogram);
  return hypnogram;
}

const Hypnogram kScored{.stages = {kWake, kWake, kNrem, kRem, kWake},
                        .confidence = {0.99F, 0.6F, 0.8F, 0.9F, 0.7F}};

TEST(Rejection, ByFractionOrConfidenceKeepsTheFigures) {
  const Hypnogram result = rejected("fraction: 0.4", kScored);
  EXPECT_EQ(result.stages, (Stages{kWake, kUnscored, kNrem, kRem, kUnscored}));
  EXPECT_EQ(result.reasons, (Reasons{"", kLow, "", "", kLow}));
  EXPECT_EQ(result.confidence, kScored.confidence);
  EXPECT_EQ(rejected("confidence: 0.85", kScored).reasons, (Reasons{"", kLow, kLow, "", kLow}));
  EXPECT_EQ(rejected("fraction: 0", kScored).stages, kScored.stages);
}

TEST(Rejection, IsStricterForRemWhenAsked) {
  EXPECT_EQ(rejected("{fraction: 0.4, rem_factor: 5}", kScored).reasons,
            (Reasons{"", kLow, "", kLow, ""}));
  EXPECT_TRUE(
      test::refused([] { rejected("rem_factor: 2", kScored); }, {"rem_factor", "fraction"}));
}

TEST(Rejection, DoesNotPickAmongEqualConfidences) {
  Hypnogram certain = kScored;
  certain.confidence.assign(5, 1);
  EXPECT_EQ(rejected("fraction: 0.4", certain).stages, certain.stages);
}

TEST(Rejection, FlagsBothSidesOfImprobableStepsButNoManualLabel) {
  const Hypnogram hypnogram{.stages = {kWake, kWake, kRem, kRem, kRem, kNrem},
                            .manual = {false, false, false, false, false, true},
                            .confidence = std::vector<float>(6, 1)};
  EXPECT_EQ(rejected("flags: transition", hypnogram).reasons,
            (Reasons{"", "Wake to REM", "Wake to REM", "", "REM to NREM", ""}));
}

TEST(Rejection, FlagsEegPowerAboveFourTimesTheMean) {
  const FeatureLayout layout{.columns = {{"EEG"}, {"EMG", FeatureColumn::Source::Emg}}};
  const auto flagged = [&](float power) {
    Matrix logs(5, 2);
    logs(2, 0) = std::log(power);
    logs(4, 1) = 20;
    return rejected("flags: artifact", kScored, memory_features(layout, logs)).reasons;
  };
  EXPECT_EQ(flagged(16.1F), (Reasons{"", "", "artifact", "", ""}));  // 16 is 4 x (16 + 4) / 5
  EXPECT_EQ(flagged(15.9F), Reasons(5));
}

}  // namespace
}  // namespace dormouse
