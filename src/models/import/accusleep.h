#pragma once

// The networks and calibrations of AccuSleep, for MATLAB, and of its successor AccuSleePy.

#include <optional>

#include "models/model.h"

namespace dormouse {

/// What a user says of a network. Each is needed only where the file lacks it, and is refused where
/// the file says otherwise.
struct NetworkFacts {
  std::optional<double> epoch_seconds;
  Stages outputs;  ///< These are the stages of the network's outputs, in order.
};

/// Makes a model that scores as the program that saved this file does.
Model import_model(const Path& path, const NetworkFacts& stated);

/// Reads a calibration file of ours, of AccuSleep or of AccuSleePy. The last two do not store their
/// epoch length, and are taken to be for `epoch_seconds`.
Calibration read_calibration(const Path& path, double epoch_seconds);

}  // namespace dormouse
