#pragma once

#include "io/matlab/accusleep.h"
#include "models/model.h"

namespace dormouse {

/// A model that scores as AccuSleep does with this network. `source` names it in messages.
Model import_accusleep(const AccuSleepNetwork& network, double epoch_seconds,
                       const std::string& source);

/// A calibration file of ours, or one of AccuSleep's, which does not store its epoch length.
Calibration read_calibration(const Path& path, double epoch_seconds);

}  // namespace dormouse
