#pragma once

#include "io/matlab/accusleep.h"
#include "models/model.h"

namespace dormouse {

/// Makes a model that scores as AccuSleep does with this network. `source` names it in messages.
Model import_accusleep(const AccuSleepNetwork& network, double epoch_seconds,
                       const std::string& source);

/// Reads a calibration file of ours or of AccuSleep's. The latter does not store its epoch length,
/// and is taken to be for `epoch_seconds`.
Calibration read_calibration(const Path& path, double epoch_seconds);

}  // namespace dormouse
