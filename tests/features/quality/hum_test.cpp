// Mains hum of a known size and frequency, added to noise.
#include "features/quality/hum.h"

#include <cmath>
#include <functional>
#include <numbers>

#include "core/diagnostics.h"
#include "core/random.h"
#include "data/open_recording.h"
#include "features/quality/signal_quality.h"
#include "support/support.h"

namespace dormouse {
namespace {

/// Makes half an hour of white noise with an SD of 10, plus a sine whose amplitude follows time.
ChannelPtr noise_with_sine(double rate, double hz, const std::function<double(double)>& amplitude) {
  Random random(5);
  std::vector<float> samples(static_cast<Index>(1800 * rate));
  for (Index i = 0; i < std::ssize(samples); ++i) {
    const double seconds = i / rate;
    samples[i] = static_cast<float>(
        random.normal(0, 10) + amplitude(seconds) * std::sin(2 * std::numbers::pi * hz * seconds));
  }
  return memory_channel({.name = "EMG", .rate = rate, .unit = "uV"}, std::move(samples));
}

double from_ten_to_fifteen_minutes(double seconds) {
  return seconds >= 600 && seconds < 900 ? 80 : 0;
}

TEST(Hum, IsFoundWithItsSizeAndTimeWhereverTheRateFoldsIt) {
  struct Case {
    double rate;
    double mains_hz;
    int harmonic;
    double seen_hz;
  };
  for (const auto [rate, mains_hz, harmonic, seen_hz] :
       {Case{256, 50, 1, 50}, Case{487.5, 60, 1, 60}, Case{100, 60, 1, 40}, Case{64, 50, 1, 14},
        Case{128, 50, 2, 28}, Case{400, 60, 3, 180}}) {
    const auto hum = find_harmful_hum(
        *noise_with_sine(rate, harmonic * (mains_hz + 0.07), from_ten_to_fifteen_minutes));
    ASSERT_TRUE(hum) << rate;
    EXPECT_EQ(hum->mains_hz, mains_hz) << rate;
    EXPECT_EQ(hum->harmonic, harmonic) << rate;
    EXPECT_NEAR(hum->seen_hz, seen_hz, 1e-6);
    EXPECT_NEAR(hum->amplitude, 80, 4);
    EXPECT_FALSE(hum->is_steady);
    EXPECT_EQ(hum->stretches, (std::vector<Bout>{{600, 300}})) << rate;
  }
}

TEST(Hum, SteadyHumCountsOnlyIfItIsHugeOrFallsWithinTheBands) {
  const auto steady = [](double rate, double amplitude) {
    return find_harmful_hum(*noise_with_sine(rate, 60, [=](double) { return amplitude; }));
  };
  EXPECT_FALSE(steady(256, 0));
  EXPECT_FALSE(steady(256, 50));
  const auto folded = steady(100, 50);
  EXPECT_TRUE(folded && folded->is_steady);
  const auto huge = steady(256, 1000);
  EXPECT_TRUE(huge && huge->is_steady);
}

TEST(Hum, OtherRhythmsAndSmallChangesDoNotCount) {
  EXPECT_FALSE(find_harmful_hum(*noise_with_sine(256, 40, from_ten_to_fifteen_minutes)));
  EXPECT_FALSE(find_harmful_hum(*noise_with_sine(256, 50, [](double t) { return 20 + t / 90; })));
}

TEST(Hum, TheWarningGivesTheEvidenceAndTheEpochs) {
  const test::CapturedLog log;
  const DiagnosticScope scope;
  warn_of_hum({.name = "m1.edf", .emg = noise_with_sine(100, 60, from_ten_to_fifteen_minutes)}, 4);
  ASSERT_EQ(scope.warnings().size(), 1U);
  EXPECT_EQ(scope.warnings()[0].epochs, (std::vector<Bout>{{150, 75}}));
  EXPECT_TRUE(test::mentions(log.text(), {"m1.edf", "'EMG'", "60 Hz", "40 Hz", "17%", "10 min"}));
}

using HumOnRealSignal = test::RealData;

TEST_F(HumOnRealSignal, AHeartbeatInTheEmgIsNotHum) {
  const test::CapturedLog log;
  RecordingSource source;
  source.signal = data("real-mouse/mouse.edf");
  open_checked(source, true);
  EXPECT_EQ(log.text().find("mains"), std::string::npos) << log.text();
}

}  // namespace
}  // namespace dormouse
