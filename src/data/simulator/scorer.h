#pragma once

#include "core/hypnogram.h"
#include "core/random.h"
#include "data/simulator/sleep.h"

namespace dormouse::sim {

/// Each epoch takes whichever of Wake, NREM (with pre-REM) and REM fills most of it. With
/// `all_stages`, NREM that is mostly pre-REM and Wake that an artifact spoils are named so.
Hypnogram label_epochs(const Sleep& sleep, Index epochs, double epoch_seconds, bool all_stages);

/// Returns the same sleep as another scorer sees it: boundaries move, the more so where the change
/// is slow, some brief awakenings are overlooked, and a few are seen where there are none.
Sleep second_opinion(const Sleep& sleep, Random random);

}  // namespace dormouse::sim
