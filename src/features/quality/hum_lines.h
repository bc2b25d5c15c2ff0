#pragma once

#include <vector>

#include "core/signal.h"

namespace dormouse {

/// One frequency at which mains hum can show in a channel, measured in each sampled window.
struct HumLine {
  double mains_hz = 0;
  int harmonic = 1;
  double seen_hz = 0;  ///< after aliasing, so at most half the rate
  /// The mean square within 1 Hz of `seen_hz`, whether it comes from hum or not.
  std::vector<float> power;
  /// The part of `power` that is a narrow peak; 0 where none stands out from its neighbourhood.
  std::vector<float> peak;
};

/// What sparse windows of one channel show of mains hum. Faulty windows are left out.
struct HumSurvey {
  double spacing_seconds = 0;  ///< Window n lies in the middle of the nth stretch of this length.
  std::vector<Index> windows;  ///< the numbers of those that were measured
  std::vector<HumLine> lines;  ///< the mains frequencies first, then their harmonics
  /// The mean square of each window from 20 to 45 Hz without any peak. Both the EMG's features and
  /// the EEG's highest bands are about this large.
  std::vector<float> background;
};

/// Has no windows for a channel that is too slow or too short to tell.
HumSurvey survey_hum(const Channel& channel);

}  // namespace dormouse
