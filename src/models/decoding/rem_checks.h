#pragma once

#include <string>
#include <vector>

#include "core/stage.h"

namespace dormouse {

/// For `robust-hmm`: warns when REM is too much of sleep, or too often entered from Wake.
void warn_of_unlikely_rem(const std::vector<Stage>& stages, const std::string& name);

/// For `auto`: warns when there is more REM than NREM, and more than a few stray epochs of it.
void warn_of_mostly_rem(const std::vector<Stage>& stages, const std::string& name);

}  // namespace dormouse
