#pragma once

#include <string>
#include <vector>

#include "core/signal.h"
#include "core/stage.h"

// Checks of the stages that a model gave, against the signal.
namespace dormouse {

/// Warns when a model's Wake and NREM overlap in the signal more than they do with a right
/// calibration. That catches some wrong calibrations whose gain happens to suit the recording.
void check_calibrated_stages(const Recording& recording, double epoch_seconds,
                             const std::vector<Stage>& stages, const std::string& calibration_name);

/// Tells whether a few labels show a whole hypnogram of the same recording to be poor: they are
/// clear examples of their stages, and sorting all epochs by them fits the signal far better.
bool labels_discredit(const Recording& recording, double epoch_seconds,
                      const std::vector<Stage>& few, const std::vector<Stage>& whole);

}  // namespace dormouse
