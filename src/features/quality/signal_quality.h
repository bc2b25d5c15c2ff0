#pragma once

#include <optional>

#include "core/signal.h"
#include "data/open_recording.h"

namespace dormouse {

/// Of one channel, judged in epochs of 4 s.
struct SignalQuality {
  Index epochs = 0;  ///< that were examined
  /// The shares of those epochs with each fault.
  double missing = 0;
  double flat = 0;
  double clipped = 0;
  double disconnected = 0;
  std::optional<double> median_sd;   ///< of the others, in the channel's unit
  std::optional<double> slow_share;  ///< see `slow_share`
};

/// Examines every epoch, or evenly spread ones if they hold over `most_samples`. Nothing for a
/// channel under 50 Hz, such as temperature, or shorter than an epoch.
std::optional<SignalQuality> signal_quality(const Channel& channel, bool is_emg,
                                            Index most_samples);

/// The share of the power from 1 to 45 Hz that lies below 12 Hz, as the median of some epochs. It
/// is high for EEG and low for EMG. Nothing where no epoch shows it.
std::optional<double> slow_share(const Channel& channel);

/// Warns if the EEG looks like an EMG and the EMG like an EEG. Returns whether they do.
bool warn_if_swapped(const Recording& recording);

/// Opens a recording that a model will read, and warns of what looks wrong with its signal.
OpenRecording open_checked(const RecordingSource& source, bool needs_emg);

}  // namespace dormouse
