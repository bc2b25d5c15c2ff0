#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/signal.h"

namespace dormouse {

/// The last stretch of a signal that is still arriving. Its clock is the count of samples, and its
/// epochs count from the first sample that it was ever given.
class RecentSignal {
 public:
  /// `layout` gives the name, and the channels' names and rates. Its samples are not read.
  RecentSignal(const Recording& layout, double epoch_seconds);

  const std::string& name() const { return name_; }
  void append(std::span<const float> eeg, std::span<const float> emg);
  /// Counts the epochs that every channel has completed.
  Index epochs() const;
  /// Copies the epochs from `first` to just before `end`.
  Recording stretch(Index first, Index end) const;
  void forget_before(Index epoch);

 private:
  struct Track {
    ChannelInfo info;
    Index first = 0;  ///< the number of the first sample that is held
    std::vector<float> samples;
  };

  std::string name_;
  double epoch_seconds_;
  std::vector<Track> tracks_;  ///< the EEG, and any EMG
};

}  // namespace dormouse
