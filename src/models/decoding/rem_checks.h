#pragma once

#include <string>
#include <vector>

#include "core/stage.h"

namespace dormouse {

/// Checks the stages from `robust-hmm`. Warns when REM is too much of sleep, or too often entered
/// from Wake.
void warn_of_unlikely_rem(const std::vector<Stage>& stages, const std::string& name);

/// Checks the stages from `auto` calibration. Warns when there is more REM than NREM, and more than
/// a few stray epochs of it.
void warn_of_mostly_rem(const std::vector<Stage>& stages, const std::string& name);

}  // namespace dormouse
