#include "analysis/stage_spectra.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "core/random.h"
#include "support/support.h"

namespace dormouse {
namespace {

constexpr double kSpectraRate = 100;
constexpr Index kSpectraEpochSamples = 400;

/// Each stage is 200 epochs of white noise: Wake with an SD of 10, and NREM with one of 50.
class StageSpectraOfNoise : public testing::Test {
 protected:
  StageSpectraOfNoise() {
    Random random(2);
    for (Index epoch = 0; epoch < 400; ++epoch) {
      hypnogram_.stages.push_back(epoch < 200 ? kWake : kNrem);
      for (Index i = 0; i < kSpectraEpochSamples; ++i) {
        samples_.push_back(static_cast<float>(random.normal(0, epoch < 200 ? 10 : 50)));
      }
    }
  }

  void add_sine(Index epoch, double hz, double amplitude) {
    for (Index i = 0; i < kSpectraEpochSamples; ++i) {
      samples_[epoch * kSpectraEpochSamples + i] +=
          static_cast<float>(amplitude * std::sin(2 * std::numbers::pi * hz * i / kSpectraRate));
    }
  }

  /// Checks the count of artifacts, and that each spectrum adds up to the variance of its noise.
  void expect_noise_alone(const std::vector<Index>& artifacts) const {
    const StageSpectra spectra = stage_spectra(*memory_channel({.rate = kSpectraRate}, samples_),
                                               hypnogram_, {kWake, kNrem});
    EXPECT_EQ(spectra.artifacts, artifacts);
    for (const int stage : {0, 1}) {
      EXPECT_EQ(spectra.epochs[stage], 200 - artifacts[stage]);
      const std::vector<double>& density = spectra.density[stage];
      const double variance = std::reduce(density.begin(), density.end()) * spectra.frequencies[1];
      EXPECT_NEAR(variance / (stage == 0 ? 100 : 2500), 1, 0.02);
    }
  }

  Hypnogram hypnogram_{.epoch_seconds = 4};
  std::vector<float> samples_;
};

TEST_F(StageSpectraOfNoise, CleanSignalLosesNoEpoch) { expect_noise_alone({0, 0}); }

TEST_F(StageSpectraOfNoise, AnArtifactIsJudgedAgainstItsOwnStage) {
  add_sine(3, 2, 70);  // This is no larger than ordinary NREM.
  add_sine(250, 1, 1e6);
  add_sine(251, 35, 400);
  expect_noise_alone({1, 2});
}

TEST_F(StageSpectraOfNoise, AThirdOfAStageMayBeArtifacts) {
  for (Index epoch = 0; epoch < 198; epoch += 3) add_sine(epoch, 3, 300);
  expect_noise_alone({66, 0});
}

}  // namespace
}  // namespace dormouse
