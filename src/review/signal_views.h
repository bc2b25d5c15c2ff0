#pragma once

#include <vector>

#include "core/signal.h"
#include "dsp/spectrum.h"

namespace dormouse::review {

/// The span of values that suits a plot.
struct Extent {
  float low = 0;
  float high = 1;
};

/// What the page needs to scale its plots before it has seen the signal.
struct Scales {
  Extent eeg_decibels;
  Extent emg_decibels;
  std::vector<float> amplitudes;  ///< per channel: a deflection that few epochs exceed
};

/// The pieces of a recording that the page draws. Each is computed when asked for, in a time that
/// does not depend on the recording's length. Safe from several threads at once.
class SignalViews {
 public:
  static constexpr Index kTileColumns = 256;
  static constexpr Index kBlockEpochs = 16;
  static constexpr double kBinHz = 0.25;

  SignalViews(const Recording& recording, double epoch_seconds);

  Index epochs() const { return epochs_; }
  double epoch_seconds() const { return epoch_seconds_; }
  /// Lists the EEG, then any second EEG, then any EMG.
  const std::vector<ChannelPtr>& channels() const { return channels_; }
  bool has_emg() const { return emg_ != nullptr; }
  /// Counts the frequency bins. Bin i is at (i + 1) * kBinHz.
  Index bins() const { return std::ssize(bins_); }

  /// Computes a row for each of `kTileColumns` stretches of 2^level epochs. It holds the EEG's
  /// power density in each bin, then the EMG's power above 20 Hz, all in dB, and NaN where there is
  /// no signal. A long stretch is the mean of a few windows spread over it.
  Matrix tile(Index level, Index index) const;
  /// Gives evenly spaced values over `kBlockEpochs` epochs, with NaN past the end. They are the
  /// samples or, for a fast channel, the lowest and the highest of each few.
  std::vector<float> trace(Index channel, Index block) const;
  Scales scales() const;

 private:
  void summarize(Index first_epoch, Index count, std::span<float> out) const;
  void measure(double centre_seconds, std::span<float> out) const;

  double epoch_seconds_;
  Index epochs_;
  std::vector<ChannelPtr> channels_;
  ChannelPtr emg_;  ///< high-passed; null when there is none
  PowerSpectrum spectrum_;
  std::vector<int> bins_;
};

}  // namespace dormouse::review
