#include <hwy/targets.h>

#include <limits>
#include <numbers>

#include "core/random.h"
#include "dsp/butterworth.h"
#include "dsp/fir.h"
#include "dsp/kernels.h"
#include "dsp/resample.h"
#include "dsp/scipy_values.h"
#include "dsp/spectrum.h"
#include "dsp/tapers.h"

namespace dormouse {
namespace {

using test::all_near;
using test::matches_scipy;
using test::noise;

constexpr Index kTenDays = 864000;

/// Ten days of a sine, computed when read.
class Tone final : public Channel {
 public:
  Tone(double hertz, double rate)
      : Channel({.rate = rate, .samples = static_cast<Index>(kTenDays * rate)}), hertz_(hertz) {}

  void read(Index first, std::span<float> out) const override {
    for (float& x : out) x = std::sin(2 * std::numbers::pi * hertz_ * first++ / info().rate);
  }

 private:
  double hertz_;
};

std::vector<float> stretch(const Channel& channel, Index first, Index count) {
  std::vector<float> samples(count);
  channel.read(first, samples);
  return samples;
}

/// Runs each test with every instruction set that the kernels may choose on this processor.
class EveryTarget : public testing::TestWithParam<std::int64_t> {
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam() | HWY_STATIC_TARGET); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

INSTANTIATE_TEST_SUITE_P(Kernels, EveryTarget,
                         testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) { return hwy::TargetName(target.param); });

TEST_P(EveryTarget, ResamplingMatchesSciPy) {
  for (const double rate : {100.0, 200.0, 512.0, 891.0, 992.06, 6000.0}) {
    const auto channel = resampled(noise(rate, 8), 128, Resampling::AntiAlias);
    EXPECT_TRUE(matches_scipy(fmt::format("resample_{}", rate), read_all(*channel), 1e-4));
  }
}

TEST_P(EveryTarget, KaiserFilterMatchesSciPyUpToTheEnds) {
  const auto taps = kaiser_fir(kaiser_window_for(60, 2.198 / 128), 18.43 / 128, 51.099 / 128);
  EXPECT_TRUE(matches_scipy("kaiser_taps", std::vector<float>(taps.begin(), taps.end()), 1e-7));
  std::vector<float> filtered(1280);
  ZeroPhaseFir(taps).apply(*noise(128, 10), 0, filtered);
  EXPECT_TRUE(matches_scipy("kaiser_filtfilt", filtered, 2e-4));
}

TEST_P(EveryTarget, ALongFilteringEqualsShortOnesEvenBesideAHugeSpike) {
  const ZeroPhaseFir filter(kaiser_fir(kaiser_window_for(60, 2.198 / 128), 0.15, 0.4));
  std::vector<float> samples = read_all(*noise(1, 12345));
  samples[9000] = 1e12F;
  const ChannelPtr channel = memory_channel({.rate = 128}, samples);
  std::vector<float> whole(samples.size());
  filter.apply(*channel, 0, whole);
  const float size = std::abs(std::ranges::min(samples));
  for (Index i = 0; i < std::ssize(whole); i += 7) {
    if (std::abs(i - 9000) <= filter.margin()) continue;
    float one = 0;
    filter.apply(*channel, i, std::span(&one, 1));
    ASSERT_NEAR(whole[i], one, 1e-5 * size) << i;
  }
}

TEST_P(EveryTarget, DecimationMatchesItsDefinition) {
  Random random(1);
  for (const Index factor : {2, 4, 8}) {
    for (int round = 0; round < 20 && kernels::can_decimate(factor); ++round) {
      std::vector<float> out(1 + random.below(200));
      auto taps = read_all(*noise(1, 1 + random.below(170), round));
      taps.resize((taps.size() + kernels::kMaxLanes - 1) / kernels::kMaxLanes * kernels::kMaxLanes);
      const auto in =
          read_all(*noise(1, factor * (out.size() - 1) + taps.size() + kernels::kDecimationSlack));
      kernels::decimate(in.data(), taps, factor, out);
      for (std::size_t i = 0; i < out.size(); ++i) {
        double sum = 0;
        double size = 0;
        for (std::size_t j = 0; j < taps.size(); ++j) {
          sum += static_cast<double>(taps[j]) * in[factor * i + j];
          size += std::abs(taps[j] * in[factor * i + j]);
        }
        ASSERT_NEAR(out[i], sum, 1e-6 * size) << factor << ", " << i;
      }
    }
  }
}

TEST_P(EveryTarget, CorrelationMatchesItsDefinitionAtAnySize) {
  Random random(1);
  for (int round = 0; round < 60; ++round) {
    std::vector<float> out(1 + random.below(300));
    const auto taps = read_all(*noise(1, 1 + random.below(50), round));
    const auto in = read_all(*noise(1, out.size() + taps.size() - 1));
    std::vector<float> expected(out.size());
    for (std::size_t i = 0; i < out.size(); ++i) {
      for (std::size_t j = 0; j < taps.size(); ++j) expected[i] += taps[j] * in[i + j];
    }
    kernels::correlate(in, taps, out);
    EXPECT_TRUE(all_near(out, expected, 0.05));
  }
}

TEST_P(EveryTarget, LogIsAccurateAndAlwaysFinite) {
  std::vector<float> values{0, std::numeric_limits<float>::infinity(), std::nanf("")};
  std::vector<float> expected{std::log(1e-30F), std::log(1e38F), std::log(1e38F)};
  for (int power = -20; power <= 30; ++power) {
    values.push_back(1.7 * std::pow(10, power));
    expected.push_back(std::log(values.back()));
  }
  kernels::log_in_place(values, 1e-30F);
  EXPECT_TRUE(all_near(values, expected, 2e-5));
}

TEST_P(EveryTarget, PeriodogramMatchesSciPy) {
  std::vector<int> bins(151);
  for (int i = 0; i < 151; ++i) bins[i] = i;
  std::vector<float> power(151);
  PowerSpectrum(hamming_taper(301), 1, PowerSpectrum::Mean::Remove)
      .compute(read_all(*noise(1, 301)), bins, power);
  EXPECT_TRUE(matches_scipy("periodogram", power, 0.01));
}

TEST(Tapers, SlepianSequencesMatchSciPy) {
  for (const Index length : {640, 961, 3840}) {
    EXPECT_TRUE(
        matches_scipy(fmt::format("dpss_{}", length), dpss_tapers(length, 3, 5).values, 1e-7));
  }
}

TEST(Butterworth, BothWaysMatchesSciPy) {
  const auto input = noise(256, 300);
  for (const int order : {1, 3, 4}) {
    for (const auto& [name, sections] :
         {std::pair{"low_25.6", butterworth_low_pass(order, 25.6 / 256)},
          {"high_9", butterworth_high_pass(order, 9.0 / 256)},
          {"band_4", butterworth_band_pass(order, 0.5 / 256, 4.0 / 256)},
          {"band_50", butterworth_band_pass(order, 20.0 / 256, 50.0 / 256)}}) {
      EXPECT_TRUE(matches_scipy(fmt::format("butter_{}_{}", order, name),
                                read_all(*zero_phase_filtered(input, sections)), 2e-5));
    }
  }
}

TEST(Resampling, PickingRoundsHalvesUpAndInterpolationIsLinear) {
  const auto ramp = memory_channel({.rate = 5}, {0, 10, 20, 30, 40, 50});
  EXPECT_EQ(read_all(*resampled(ramp, 2, Resampling::Pick)), (std::vector<float>{0, 30, 50}));
  EXPECT_EQ(read_all(*resampled(ramp, 2, Resampling::Linear)), (std::vector<float>{0, 25, 50}));
  EXPECT_EQ(stretch(*resampled(ramp, 10, Resampling::Linear), 8, 4),
            (std::vector<float>{40, 45, 50, 50}));
}

TEST(Resampling, DoesNotDriftInTenDays) {
  const Index first = (kTenDays - 10) * 128;
  const auto expected = stretch(Tone(3.1, 128), first, 500);
  for (const double rate : {100.0, 891.0, 992.06, 1017.252625, 1e6 / 1008, 6000.0, 24414.0625}) {
    const auto tone = std::make_shared<Tone>(3.1, rate);
    const double half_a_sample = std::numbers::pi * 3.1 / rate;
    for (const auto& [method, tolerance] : {std::pair{Resampling::AntiAlias, 2e-3},
                                            {Resampling::Linear, 5e-3},
                                            {Resampling::Pick, 1.01 * half_a_sample}}) {
      const auto channel = resampled(tone, 128, method);
      EXPECT_NEAR(channel->info().samples, kTenDays * 128, 1);
      EXPECT_TRUE(all_near(stretch(*channel, first, 500), expected, tolerance)) << rate;
    }
  }
}

TEST(Resampling, StopsAliasesAndKeepsAnOffsetLevelAtTheEnds) {
  for (const double rate : {512.0, 1017.252625}) {
    const auto hum = resampled(std::make_shared<Tone>(120, rate), 128, Resampling::AntiAlias);
    EXPECT_TRUE(all_near(stretch(*hum, 1000, 500), std::vector<float>(500), 2e-3));
    const auto level = read_all(*resampled(
        memory_channel({.rate = rate}, std::vector<float>(900, 100)), 128, Resampling::AntiAlias));
    EXPECT_TRUE(all_near(level, std::vector<float>(level.size(), 100), 0.02));
  }
}

TEST(DerivedChannels, AnyStretchEqualsThatPartOfTheWhole) {
  Random random(2);
  for (const double rate : {100.0, 512.0, 1017.252625}) {
    const auto input = noise(rate, 70);
    for (const auto& channel :
         {resampled(input, 128, Resampling::AntiAlias), resampled(input, 128, Resampling::Pick),
          resampled(input, 64, Resampling::Linear),
          zero_phase_filtered(input, butterworth_band_pass(3, 6 / rate, 9 / rate))}) {
      const auto whole = read_all(*channel);
      for (int round = 0; round < 20; ++round) {
        const Index count = 1 + random.below(3000);
        const Index room = std::ssize(whole) - count;
        const Index first = round < 2 ? round * room : random.below(room);
        EXPECT_TRUE(all_near(stretch(*channel, first, count),
                             std::span(whole).subspan(first, count), 1e-4));
      }
    }
  }
}

}  // namespace
}  // namespace dormouse
