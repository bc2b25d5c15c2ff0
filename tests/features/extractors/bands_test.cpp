// The extractors of band powers, on sine waves, whose powers are known.
#include <numbers>

#include "core/band_table.h"
#include "features/examples.h"

namespace dormouse {
namespace {

using namespace test;

/// Each pair is a frequency in Hz and a mean square.
ChannelPtr tones(double rate, const std::vector<std::pair<double, double>>& parts) {
  std::vector<float> samples(static_cast<Index>(rate * 200));
  for (std::size_t n = 0; n < samples.size(); ++n) {
    for (const auto& [hz, power] : parts) {
      samples[n] += std::sqrt(2 * power) * std::sin(2 * std::numbers::pi * hz * n / rate);
    }
  }
  return memory_channel({.rate = rate}, std::move(samples));
}

Matrix values_of(const Recording& recording, const std::string& yaml) {
  return read_all(*observe(recording)->features(*extractor_from(yaml, 4)));
}

Recording table_of(Index rows, const std::vector<float>& powers) {
  auto table = std::make_shared<BandTable>(
      BandTable{.epoch_seconds = 4, .higher = {"Beta"}, .has_emg = true, .powers = {rows, 4}});
  table->powers.values = powers;
  return {.name = "bands.csv", .table = table};
}

TEST(Bands, EachToneLandsInItsBand) {
  // The edges are 0.5 x 200^(i / 20): band 10 is from 7.07 to 9.2 Hz, and 16 from 34.7 to 45.2.
  const Matrix values =
      values_of({.eeg = tones(400, {{8, 50}, {40, 3}}), .emg = tones(400, {{20, 7}, {70, 100}})},
                "{kind: bands}");
  ASSERT_EQ(values.columns, 21);
  EXPECT_NEAR(values(5, 10), std::log(50), 0.01);
  EXPECT_NEAR(values(5, 16), std::log(3), 0.01);
  EXPECT_LT(values(5, 13), -5);
  EXPECT_NEAR(values(5, 20), std::log(7), 0.01);
}

TEST(BroadBands, TheEmgLeavesOutTheMains) {
  const ChannelPtr eeg = tones(250, {{2, 90}, {7.5, 40}, {12, 9}, {20, 4}, {38, 2}});
  const ChannelPtr emg = tones(250, {{30, 5}, {50, 500}, {60, 500}, {80, 6}});
  const Matrix values = values_of({.eeg = eeg, .emg = emg}, "{kind: broad-bands}");
  std::vector<float> expected{90, 40, 9, 4, 2, 11};
  for (float& power : expected) power = std::log(power);
  EXPECT_TRUE(all_near(values.row(7), expected, 0.01));
}

TEST(SegwayFeatures, AreTheEmgAndTwoRatiosAtAnyRate) {
  for (const auto& [rate, emg_hz] : {std::pair(400.0, 90.0), {200.0, 95.0}, {128.0, 58.0}}) {
    const Matrix values = values_of({.eeg = tones(rate, {{1.5, 900}, {22, 30}}),
                                     .emg = tones(rate, {{10, 1000}, {emg_hz, 16}})},
                                    "{kind: segway}");
    const Matrix with_theta = values_of(
        {.eeg = tones(rate, {{1.5, 900}, {7.5, 100}}), .emg = tones(rate, {{emg_hz, 16}})},
        "{kind: segway}");
    for (const Index epoch : {10, 29, 30}) {  // blocks meet at the last two
      EXPECT_NEAR(values(epoch, 0), std::log(4), 0.01) << rate;
      EXPECT_NEAR(with_theta(epoch, 1), std::log(9), 0.01) << rate;
      EXPECT_NEAR(values(epoch, 2), std::log(30.0 / 900), 0.01) << rate;
    }
  }
}

TEST(SegwayFeatures, AverageFourEpochsOfATableAndPassOverZeros) {
  const CapturedLog log;
  const Matrix values =
      values_of(table_of(5, {2, 1, 3, 1, 4, 1, 5, 4, 0, 0, 0, 0, 9, 1, 40, 36, 1, 1, 2, 25}),
                "{kind: segway}");
  // Epoch 1 averages epochs 0 and 1, and epoch 3 averages 1, 3 and 4.
  EXPECT_TRUE(all_near(values.row(1), std::vector{logf(1.5), logf(3), 0.0F}, 1e-5));
  EXPECT_TRUE(all_near(values.row(3), std::vector{logf(13 / 3.0), logf(14 / 3.0), logf(2)}, 1e-5));
  EXPECT_TRUE(mentions(log.text(), {"bands.csv", "1 of 5 rows"}));
}

TEST(SegwayFeatures, ARecordingShorterThanTheAverageIsWarnedOf) {
  const CapturedLog log;
  const Matrix values = values_of(table_of(2, {2, 1, 3, 1, 4, 1, 5, 9}), "{kind: segway}");
  EXPECT_NEAR(values(0, 0), std::log(2), 1e-5);
  EXPECT_TRUE(mentions(log.text(), {"warning", "over 4 epochs", "only 2"}));
}

}  // namespace
}  // namespace dormouse
