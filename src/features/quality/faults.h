#pragma once

#include <span>

#include "core/signal.h"
#include "features/feature_source.h"

namespace dormouse {

/// Finds what makes one epoch of one channel unusable: missing values, no change for half its
/// length, or clipping. `samples` are as they were recorded, before any filter. `when_flat` is the
/// fault to give a flat epoch, and so tells whether the channel is EEG or EMG.
Fault find_fault(std::span<const float> samples, Fault when_flat);

/// Three measures of the size of one epoch. Each is a root mean square, in the channel's unit.
struct EpochLevel {
  float spread = 0;     ///< about the mean
  float aperiodic = 0;  ///< about the mean, without mains hum
  float rough = 0;      ///< of changes within 8 ms; as large as `spread` for white noise
};

/// Measures an epoch from a sparse sample of its values. `rate` is in Hz.
EpochLevel level_of(std::span<const float> samples, double rate);

/// Tells whether an epoch changes as slowly as an EEG does, and is more than hum.
bool is_like_eeg(const EpochLevel& level);

/// Movement artifacts are shorter than this, so they are not taken for a loose electrode.
inline constexpr double kMinDisconnectedSeconds = 60;
/// A channel of fewer Hz is a sensor of movement, which is rightly all but silent during sleep.
inline constexpr double kMinElectrodeRate = 50 * (1 - 1e-9);

/// Marks the epochs without a fault whose levels, beside the rest of the recording, show a loose
/// electrode: next to nothing but hum, and for the EEG also a minute or more of white noise or of
/// ten times its usual size. White noise of the usual size passes as Wake while the `emg` is loud.
void mark_disconnected(std::span<const EpochLevel> levels, double epoch_seconds, Fault when_flat,
                       std::span<Fault> faults, std::span<const EpochLevel> emg = {});

/// Returns `channel` with each missing sample (NaN, infinite, or so large that its power would be)
/// replaced by the nearest real one, so that filters neither spread it nor ring. Deep in a gap it
/// is zero.
ChannelPtr without_missing_values(const ChannelPtr& channel);

}  // namespace dormouse
