#pragma once

#include <optional>

#include "core/signal.h"
#include "data/open_recording.h"

namespace dormouse {

/// The quality of one channel, judged in epochs of 4 s.
struct SignalQuality {
  Index epochs = 0;  ///< how many were examined
  /// These four are the shares of the examined epochs that have each fault.
  double missing = 0;
  double flat = 0;
  double clipped = 0;
  double disconnected = 0;
  std::optional<double> median_sd;   ///< of the usable epochs, in the channel's unit
  std::optional<double> slow_share;  ///< see `slow_share`
};

/// Examines every epoch, or evenly spread ones if they hold over `max_samples`. Returns nothing for
/// a channel under 50 Hz, such as temperature, or shorter than an epoch.
std::optional<SignalQuality> signal_quality(const Channel& channel, bool is_emg, Index max_samples);

/// Returns the share of the power from 1 to 45 Hz that lies below 12 Hz, as the median of some
/// epochs. It is high for EEG and low for EMG. There is none if no epoch is usable.
std::optional<double> slow_share(const Channel& channel);

/// Warns if the EEG looks like an EMG and the EMG like an EEG. Returns whether they do.
bool warn_if_swapped(const Recording& recording);

/// Opens a recording that a model will read, and warns of what looks wrong with its signal.
OpenRecording open_checked(const RecordingSource& source, bool needs_emg);

}  // namespace dormouse
