#pragma once

#include "io/networks/accusleep_network.h"

namespace dormouse {

/// Finds which stage each output of an AccuSleep network with three `classes` answers to, by
/// showing it a textbook epoch of Wake, NREM and REM. The result is empty unless one order is
/// clearly best.
Stages stages_by_behaviour(const AccuSleepNetwork& saved);

}  // namespace dormouse
