#pragma once

#include <optional>
#include <vector>

#include "core/hypnogram.h"
#include "core/signal.h"

namespace dormouse {

/// Mains hum in one channel that is strong enough, or changes enough, to mislead a model.
struct HumFinding {
  double mains_hz = 0;   ///< 50 or 60
  int harmonic = 1;      ///< 1 for the mains frequency itself
  double seen_hz = 0;    ///< where the sampling rate puts that harmonic
  double amplitude = 0;  ///< the median where it is present, in the channel's unit
  bool is_steady = false;
  double share = 0;             ///< of the recording that has it
  std::vector<Bout> stretches;  ///< that have it, in whole seconds from the start
};

/// Looks for hum at 50 and 60 Hz and at their next two harmonics, in short windows that lie from
/// 20 s to 4 min apart. Returns the line that stands out most, or nothing if all are harmless.
std::optional<HumFinding> find_harmful_hum(const Channel& channel);

/// Warns of harmful hum in each channel. The warning lists the epochs if their length is known.
void warn_of_hum(const Recording& recording, std::optional<double> epoch_seconds);

}  // namespace dormouse
