// A dlnetwork does not say which output is which stage.
#include "core/diagnostics.h"
#include "models/import/accusleep.h"
#include "samples/networks.h"
#include "support/support.h"
#include "toy_recording.h"

namespace dormouse {
namespace {

class ImportedDlnetwork : public testing::Test {
 protected:
  /// Imports a network whose Wake follows the EMG, its NREM 1 to 4 Hz, and its REM 6 to 9 Hz.
  Model imported(const Stages& outputs, const NetworkFacts& stated) {
    test::Dlnetwork sample{.weights = {}};
    for (const Stage& stage : outputs) {
      const auto [first, count] =
          stage == kWake ? std::pair(176, 9) : std::pair(stage == kNrem ? 5 : 30, 15);
      std::fill_n(sample.weights.emplace_back(185).begin() + first, count, 0.1 / count);
    }
    return import_model(folder.write("n.mat", sample.bytes()), stated);
  }

  static Hypnogram scored(const Model& model) {
    const test::Toy toy = test::toy_recording(1, 1);
    return model.score(*observe(toy.recording), {.calibration = model.calibrate({toy.labelled()})});
  }

  test::TemporaryFolder folder;
  test::CapturedLog log;
  DiagnosticScope scope;
};

TEST_F(ImportedDlnetwork, OutputsAreInTheOrderOfAccuSleepsLabelsUnlessAnotherIsGiven) {
  const Model usual = imported({kRem, kWake, kNrem}, {4});
  const Model other = imported({kWake, kNrem, kRem}, {4, {kWake, kNrem, kRem}});
  EXPECT_TRUE(scope.warnings().empty());
  EXPECT_EQ(other.mixture_weights(), (std::vector<double>{0.35, 0.55, 0.10}));
  EXPECT_EQ(scored(other).probabilities.values, scored(usual).probabilities.values);
  EXPECT_GT(test::agreement(scored(usual).stages, test::toy_recording(1, 1).stages), 0.8);
}

TEST_F(ImportedDlnetwork, AnotherOrderIsNoticed) {
  imported({kWake, kNrem, kRem}, {4});
  ASSERT_EQ(scope.warnings().size(), 1);
  EXPECT_EQ(scope.warnings()[0].code, "output-order");
  EXPECT_TRUE(test::mentions(scope.warnings()[0].message, {"--outputs Wake,NREM,REM"}));
}

TEST_F(ImportedDlnetwork, WhatCannotBeKnownIsRefused) {
  const Stages three = {kRem, kWake, kNrem};
  EXPECT_TRUE(test::refused([&] { imported(three, {}); }, {"n.mat", "--epoch"}));
  EXPECT_TRUE(test::refused([&] { imported(three, {4, {kRem, kRem, kWake}}); }, {"--outputs"}));
  EXPECT_TRUE(
      test::refused([&] { imported({kRem, kWake, kNrem, kArtifact}, {4}); }, {"4 outputs"}));
}

}  // namespace
}  // namespace dormouse
