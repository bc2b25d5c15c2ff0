#pragma once

#include <vector>

#include "features/extractor.h"
#include "features/extractors/band_powers.h"

namespace dormouse {

/// A weighted mean over neighbouring epochs. Those that are faulty or beyond the recording are left
/// out, and the others' weights grow to make up for them.
struct TimeSmoothing {
  std::vector<double> weights{1};
  Index before = 0;  ///< how many of the weights belong to earlier epochs
  bool of_logs = false;
};

/// The logarithms of a few powers for each epoch, from the signal or from a table of band powers.
class BandExtractor : public FeatureExtractor {
 public:
  BandExtractor(double epoch_seconds, bool emg, TimeSmoothing smoothing)
      : FeatureExtractor(epoch_seconds), emg_(emg), smoothing_(std::move(smoothing)) {}

  bool needs_emg() const final { return emg_; }
  bool reads_tables() const final { return true; }
  double margin_seconds() const override;
  Index epochs_ahead() const final {
    return std::ssize(smoothing_.weights) - 1 - smoothing_.before;
  }
  /// Leaves missing samples in, so that `compute` can tell which neighbours are faulty.
  Recording prepare(const Recording& recording) const final;
  FeatureLayout layout(const Recording& working) const final;
  void compute(const Recording& working, Index first, std::span<float> out) const final;

 protected:
  /// Returns the slowest sampling of an EEG or an EMG that will do, in Hz.
  virtual double min_rate() const = 0;
  /// Tells whether the channel that is given as the EMG is too slow to be one. It is then taken for
  /// a sensor of movement, such as an accelerometer, and measured in `movement_band`.
  bool is_movement_sensor(double rate) const { return rate < min_rate() * (1 - 1e-9); }
  /// Leaves out only the slowest changes, which are those of posture.
  static Band movement_band(double rate) { return {1, rate / 2}; }
  /// Returns bands of an EMG that lie above most of the heartbeat, and on either side of the mains
  /// frequencies.
  std::vector<Band> muscle_bands(double rate) const;
  virtual std::vector<FeatureColumn> signal_columns(const Recording& working) const = 0;
  /// Fills a row for each epoch from `first` on, with the values before their logarithm.
  /// `filled` is the recording with its missing samples replaced.
  virtual void measure(const Recording& filled, Index first, Matrix& values) const = 0;

  /// By default, the features of a table of band powers are its own columns, unchanged.
  virtual std::vector<FeatureColumn> table_columns(const Recording& working) const;
  virtual void look_up(const BandTable& table, Index epoch, std::span<float> values) const;

 private:
  Recording prepare_table(const Recording& recording) const;
  std::vector<bool> usable_epochs(const Recording& working, Index first, Index count) const;

  bool emg_;
  TimeSmoothing smoothing_;
};

}  // namespace dormouse
