// The features of Gao et al. 2016: the log power of the EEG in 20 bands and of the EMG in one.

#include <algorithm>
#include <cmath>

#include "features/extractors/band_extractor.h"
#include "features/extractors/kinds.h"

namespace dormouse {
namespace {

constexpr Index kEegBands = 20;
constexpr double kMinBandHz = 0.5;

/// Smooths the logs over five epochs, with Gaussian weights whose SD is 0.6 epochs.
TimeSmoothing gaussian_smoothing() {
  TimeSmoothing smoothing{.weights = {}, .before = 2, .of_logs = true};
  for (int step = -2; step <= 2; ++step) {
    smoothing.weights.push_back(std::exp(-step * step / (2 * 0.6 * 0.6)));
  }
  return smoothing;
}

class Bands final : public BandExtractor {
 public:
  Bands(double seconds, bool emg, bool smooth, double highest_hz)
      : BandExtractor(seconds, emg, smooth ? gaussian_smoothing() : TimeSmoothing()),
        highest_hz_(highest_hz) {}

 private:
  double min_rate() const override { return 50; }

  std::vector<Band> emg_bands(double rate) const {
    return {is_movement_sensor(rate) ? movement_band(rate) : Band{4, std::min(40.0, rate / 2)}};
  }

  std::vector<Band> eeg_bands(double rate) const {
    const double span = std::min(highest_hz_, rate / 2) / kMinBandHz;
    const auto edge = [&](double i) { return kMinBandHz * std::pow(span, i / kEegBands); };
    std::vector<Band> bands(kEegBands);
    for (int i = 0; i < kEegBands; ++i) bands[i] = {edge(i), edge(i + 1)};
    return bands;
  }

  std::vector<FeatureColumn> signal_columns(const Recording& working) const override {
    std::vector<FeatureColumn> columns;
    for (const Band& band : eeg_bands(working.eeg->info().rate)) {
      columns.push_back({"EEG " + band.name()});
    }
    if (needs_emg()) {
      columns.push_back(
          {"EMG " + emg_bands(working.emg->info().rate)[0].name(), FeatureColumn::Source::Emg});
    }
    return columns;
  }

  void measure(const Recording& filled, Index first, Matrix& values) const override {
    const double eeg_rate = filled.eeg->info().rate;
    eeg_.at(eeg_rate, epoch_seconds(), eeg_bands(eeg_rate))
        .compute_epochs(*filled.eeg, epoch_seconds(), first, 0, values);
    if (!needs_emg()) return;
    const double emg_rate = filled.emg->info().rate;
    emg_.at(emg_rate, epoch_seconds(), emg_bands(emg_rate))
        .compute_epochs(*filled.emg, epoch_seconds(), first, kEegBands, values);
  }

  double highest_hz_;
  BandPeriodograms eeg_;
  BandPeriodograms emg_;
};

}  // namespace

std::unique_ptr<FeatureExtractor> make_bands(Settings& settings, double epoch_seconds) {
  const bool emg = settings.flag("emg", true);
  const bool smooth = settings.flag("smooth", false);
  const double highest_hz = settings.number("highest_hz", 100, {.low = 10, .high = 500});
  return std::make_unique<Bands>(epoch_seconds, emg, smooth, highest_hz);
}

}  // namespace dormouse
