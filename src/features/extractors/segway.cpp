// The features of Yaghouby and Sunderam 2016: the RMS of the EMG, and two ratios of EEG power.

#include <algorithm>
#include <cmath>

#include "core/band_table.h"
#include "core/format.h"
#include "dsp/butterworth.h"
#include "dsp/kernels.h"
#include "dsp/scratch.h"
#include "features/extractors/band_extractor.h"
#include "features/extractors/kinds.h"

namespace dormouse {
namespace {

constexpr int kFilterOrder = 3;
constexpr Band kDelta{0.5, 4};
constexpr Band kTheta{6, 9};
constexpr Band kLow{0.5, 9};
constexpr Band kHigh{9, 45};

FeatureColumn emg_column(const std::string& name) {
  return {name, FeatureColumn::Source::Emg, FeatureColumn::Scale::LogAmplitude};
}

FeatureColumn ratio_column(const std::string& name) {
  return {name, FeatureColumn::Source::Eeg, FeatureColumn::Scale::Ratio};
}

class Segway final : public BandExtractor {
 public:
  Segway(double seconds, Index averaged)
      : BandExtractor(seconds, true,
                      {.weights = std::vector<double>(averaged, 1), .before = averaged / 2}) {}

 private:
  double min_rate() const override { return 100; }

  /// The EMG is measured from 80 to 100 Hz, or else in the highest 20 Hz that there are.
  Band emg_band(double rate) const {
    if (is_movement_sensor(rate)) return movement_band(rate);
    const double high = std::min(100.0, rate / 2);
    return {high - 20, high};
  }

  std::vector<FeatureColumn> signal_columns(const Recording& working) const override {
    return {emg_column("EMG RMS " + emg_band(working.emg->info().rate).name()),
            ratio_column("EEG delta over theta"), ratio_column("EEG high over low")};
  }

  std::vector<FeatureColumn> table_columns(const Recording& working) const override {
    std::vector columns{emg_column("EMG RMS (table)"),
                        ratio_column("EEG delta over theta (table)")};
    if (!working.table->higher.empty()) {
      columns.push_back(ratio_column(
          fmt::format("EEG {} high bands over low (table)", working.table->higher.size())));
    }
    return columns;
  }

  /// Returns the mean square of the filtered signal in each of `count` epochs, kept above 0.
  std::vector<double> powers(const ChannelPtr& channel, Band band, Index first, Index count) const {
    const double rate = channel->info().rate;
    // A band-pass that ends at half the rate would ring for ever, so a high-pass stands in.
    constexpr double kMaxBandPassEdge = 0.49;  // as a share of the rate
    const ChannelPtr filtered = zero_phase_filtered(
        channel, band.high > kMaxBandPassEdge * rate
                     ? butterworth_high_pass(kFilterOrder, band.low / rate)
                     : butterworth_band_pass(kFilterOrder, band.low / rate, band.high / rate));
    const auto start = [&](Index row) { return epoch_start(first + row, epoch_seconds(), rate); };
    const Scratch samples(start(count) - start(0));
    read_padded(*filtered, start(0), samples.span(), Edge::Hold);
    std::vector<double> result(count);
    for (Index row = 0; row < count; ++row) {
      const auto epoch = samples.span().subspan(start(row) - start(0), start(row + 1) - start(row));
      result[row] = kernels::sum_of_squares(epoch) / epoch.size() + kMinBandPower;
    }
    return result;
  }

  void measure(const Recording& filled, Index first, Matrix& values) const override {
    const auto emg = powers(filled.emg, emg_band(filled.emg->info().rate), first, values.rows);
    const auto eeg = [&](Band band) { return powers(filled.eeg, band, first, values.rows); };
    const auto delta = eeg(kDelta), theta = eeg(kTheta), low = eeg(kLow), high = eeg(kHigh);
    for (Index row = 0; row < values.rows; ++row) {
      values(row, 0) = static_cast<float>(std::sqrt(emg[row]));
      values(row, 1) = static_cast<float>(delta[row] / theta[row]);
      values(row, 2) = static_cast<float>(high[row] / low[row]);
    }
  }

  void look_up(const BandTable& table, Index epoch, std::span<float> values) const override {
    const auto row = table.powers.row(epoch);
    values[0] = std::sqrt(row[table.eeg_columns()]);
    values[1] = row[BandTable::kDelta] / row[BandTable::kTheta];
    if (table.higher.empty()) return;
    float high = 0;
    for (Index c = BandTable::kFirstHigher; c < table.eeg_columns(); ++c) high += row[c];
    values[2] = high / (row[BandTable::kDelta] + row[BandTable::kTheta]);
  }
};

}  // namespace

std::unique_ptr<FeatureExtractor> make_segway_features(Settings& settings, double epoch_seconds) {
  return std::make_unique<Segway>(epoch_seconds,
                                  settings.integer("average_epochs", 4, {.low = 1, .high = 100}));
}

}  // namespace dormouse
