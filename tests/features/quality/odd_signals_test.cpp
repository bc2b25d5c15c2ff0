// Signals as labs really record them: at odd rates, and with faulty stretches.
#include <algorithm>
#include <cmath>
#include <fstream>
#include <numbers>
#include <numeric>

#include "core/format.h"
#include "core/random.h"
#include "examples.h"
#include "features/quality/faults.h"
#include "features/quality/signal_quality.h"
#include "io/recordings/recording_file.h"
#include "samples/samples.h"
#include "support/support.h"

namespace dormouse {
namespace {

constexpr double kDay = 86'400;
constexpr double kEpoch = 2.2;

struct Rates {
  double record_seconds;
  int eeg_samples;
  int emg_samples;
};

/// A sparse EDF file of 24 h. Its last two minutes hold noise, a hundred times louder in one epoch.
void write_day(const Path& path, const Rates& rates, Index loud_epoch) {
  const auto records = static_cast<int>(kDay / rates.record_seconds);
  const std::string header =
      test::Edf{.signals = {{"EEG", rates.eeg_samples}, {"EMG", rates.emg_samples}},
                .records = records,
                .record_seconds = rates.record_seconds}
          .header();
  const auto first = static_cast<Index>((kDay - 120) / rates.record_seconds);
  Random random(1);
  std::vector<std::int16_t> samples;
  for (Index record = first; record < records; ++record) {
    for (const int count : {rates.eeg_samples, rates.emg_samples}) {
      for (int i = 0; i < count; ++i) {
        const double time = (record + static_cast<double>(i) / count) * rates.record_seconds;
        const double size = std::floor(time / kEpoch) == loud_epoch ? 30'000 : 300;
        samples.push_back(static_cast<std::int16_t>(random.uniform(-size, size)));
      }
    }
  }
  std::ofstream file(path, std::ios::binary);
  file << header;
  file.seekp(std::ssize(header) + first * 2 * (rates.eeg_samples + rates.emg_samples));
  file << test::bytes_of(samples);
}

class OddRates : public testing::TestWithParam<Rates> {};

TEST_P(OddRates, AnEventInTheLastMinuteOfADayFallsInItsEpochWithNoSeams) {
  constexpr Index kEpochs = 39'272;
  constexpr Index kExamined = 24;
  constexpr Index kLoud = 11;  // among those
  const test::TemporaryFolder folder;
  write_day(folder / "day.edf", GetParam(), kEpochs - kExamined + kLoud);
  const Recording recording = open_recording(folder / "day.edf", {});
  ASSERT_EQ(recording.epochs(kEpoch), kEpochs);
  for (const char* kind : {"multitaper", "bands"}) {
    const auto extractor = test::extractor_from(fmt::format("{{kind: {}}}", kind), kEpoch);
    const Recording working = extractor->prepare(recording);
    Matrix features(kExamined, extractor->layout(working).values_per_epoch());
    extractor->compute(working, kEpochs - kExamined, features.values);
    std::vector<float> eeg;
    std::vector<float> emg;
    for (Index i = 0; i < kExamined; ++i) {
      std::vector<float> alone(features.columns);
      extractor->compute(working, kEpochs - kExamined + i, alone);
      EXPECT_TRUE(test::all_near(features.row(i), alone, 5e-3)) << kind << " " << i;
      eeg.push_back(std::reduce(alone.begin(), alone.end() - 1));
      emg.push_back(alone.back());
      EXPECT_TRUE(std::isfinite(eeg.back() + emg.back()));
    }
    EXPECT_EQ(argmax(eeg), kLoud) << kind;
    EXPECT_EQ(argmax(emg), kLoud) << kind;
    // A drift of 50 ms would bring the event's neighbour nearer than this.
    EXPECT_GT(emg[kLoud] - std::max(emg[kLoud - 1], emg[kLoud + 1]), 2) << kind;
  }
}

// EEG at 891, 992.06, 1000 and 6000 Hz.
INSTANTIATE_TEST_SUITE_P(Edf, OddRates,
                         testing::Values(Rates{2, 1782, 500}, Rates{50, 49'603, 49'603},
                                         Rates{0.5, 500, 1000}, Rates{10, 60'000, 8910}));

constexpr double kRate = 256;

/// Twenty minutes of noise, which is slow like an EEG for a `memory` near 1.
std::vector<float> coloured_noise(double memory, std::uint64_t seed) {
  Random random(seed);
  std::vector<float> samples(static_cast<Index>(1200 * kRate));
  double value = 0;
  for (float& sample : samples) {
    value = memory * value + random.normal(0, 15);
    sample = static_cast<float>(value);
  }
  return samples;
}

/// Replaces each sample of epochs `first` to `end` of 4 s by `change(sample, seconds)`.
void spoil(std::vector<float>& samples, Index first, Index end, const auto& change) {
  for (Index i = epoch_start(first, 4, kRate); i < epoch_start(end, 4, kRate); ++i) {
    samples[i] = static_cast<float>(change(samples[i], i / kRate));
  }
}

Recording recording_of(std::vector<float> eeg, std::vector<float> emg) {
  return {.name = "m1",
          .eeg = memory_channel({"EEG", kRate}, std::move(eeg)),
          .emg = memory_channel({"EMG", kRate}, std::move(emg))};
}

TEST(Faults, ClippedAndDisconnectedStretchesAreFoundAndArtifactsAreNot) {
  std::vector<float> eeg = coloured_noise(0.95, 1);
  std::vector<float> emg = coloured_noise(0, 2);
  Random random(3);
  const auto clip = [](double x, double) { return std::clamp(20 * x, -200.0, 200.0); };
  const auto hum = [&](double, double time) {
    return 100 * std::sin(2 * std::numbers::pi * 60 * time) + random.normal();
  };
  std::vector<Fault> expected(300);
  const auto add = [&](std::vector<float>& samples, Index first, Index end, Fault fault,
                       const auto& change) {
    spoil(samples, first, end, change);
    std::fill(&expected[first], &expected[end], fault);
  };
  add(eeg, 10, 13, Fault::ClippedEeg, clip);
  add(emg, 20, 22, Fault::ClippedEmg, clip);
  add(eeg, 30, 32, Fault::DisconnectedEeg, [&](double, double) { return random.normal(); });
  add(eeg, 40, 45, Fault::DisconnectedEeg, hum);
  add(eeg, 50, 70, Fault::DisconnectedEeg, [](double x, double) { return 30 * x; });
  add(eeg, 80, 100, Fault::DisconnectedEeg, [&](double, double) { return random.normal(0, 50); });
  add(emg, 110, 112, Fault::DisconnectedEmg, [](double x, double) { return x / 200; });
  add(eeg, 120, 121, Fault::FlatEeg, [](double x, double time) { return time < 483 ? 7 : x; });
  // Movement, atonia that spans three steps of the converter, and an EMG that movement clips.
  add(eeg, 130, 133, Fault::None, [](double x, double) { return 30 * x; });
  add(emg, 140, 160, Fault::None,
      [](double x, double) { return std::clamp(std::round(x / 8), -1.0, 1.0) * 2; });
  add(emg, 170, 175, Fault::None,
      [](double x, double) { return std::clamp(10 * x, -150.0, 150.0); });

  const Recording recording = recording_of(eeg, emg);
  EXPECT_EQ(observe(recording)->features(*test::extractor_from("{kind: bands}", 4))->faults(),
            expected);
  const SignalQuality quality = signal_quality(*recording.eeg, false, 1 << 20).value();
  EXPECT_EQ(quality.clipped, 3.0 / 300);
  EXPECT_EQ(quality.disconnected, 47.0 / 300);
  EXPECT_EQ(quality.flat, 1.0 / 300);
  EXPECT_NEAR(*quality.median_sd, 15 / std::sqrt(1 - 0.95 * 0.95), 2);
}

TEST(Faults, AnElectrodeThatIsLooseForMostOfTheTimeDoesNotPassForTheEeg) {
  std::vector<float> eeg = coloured_noise(0.95, 1);
  Random random(2);
  spoil(eeg, 60, 300, [&](double, double) { return random.normal(); });
  EXPECT_EQ(signal_quality(*memory_channel({"EEG", kRate}, eeg), false, 1 << 20)->disconnected,
            0.8);
}

TEST(Faults, SteadyHumBesideTheEegIsNoFault) {
  std::vector<float> eeg = coloured_noise(0.95, 1);
  spoil(eeg, 0, 200,
        [](double x, double time) { return x + 150 * std::sin(100 * std::numbers::pi * time); });
  EXPECT_EQ(signal_quality(*memory_channel({"EEG", kRate}, eeg), false, 1 << 20)->disconnected, 0);
}

using RealSignal = test::RealData;

TEST_F(RealSignal, AMouseHasNoFaultsAndItsChannelsAreToldApart) {
  const test::CapturedLog log;
  Recording mouse = open_recording(data("real-mouse/mouse.edf"), {});
  EXPECT_EQ(observe(mouse)->features(*test::extractor_from("{kind: bands}", 4))->faults(),
            std::vector(338, Fault::None));
  EXPECT_FALSE(warn_if_swapped(mouse));
  std::swap(mouse.eeg, mouse.emg);
  EXPECT_TRUE(warn_if_swapped(mouse));
}

}  // namespace
}  // namespace dormouse
