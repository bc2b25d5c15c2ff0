#pragma once

#include <vector>

#include "core/clock.h"
#include "core/random.h"
#include "core/stage.h"

namespace dormouse::sim {

inline constexpr LightPeriod kLights{.on_seconds = 7 * 3600, .off_seconds = 19 * 3600};

/// A stretch of one stage, in seconds from the start of the recording. It knows no epoch grid.
struct Episode {
  Stage stage;
  double start = 0;
  double end = 0;
  double blend_seconds = 0;  ///< how long the change into it takes, centred on `start`
  double clarity = 0;        ///< from 0 to 1: how fully the signs of the stage develop

  double length() const { return end - start; }
};

/// What a simulated animal does during one recording.
struct Sleep {
  std::vector<Episode> episodes;   ///< Wake, NREM, PreREM and REM, with no gaps
  std::vector<Episode> artifacts;  ///< in order, each within Wake
};

/// Runs a semi-Markov chain until it covers `seconds`. A longer run begins as a shorter one does.
Sleep draw_sleep(double seconds, double start_clock_seconds, Random random);

}  // namespace dormouse::sim
