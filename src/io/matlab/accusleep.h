#pragma once

#include <vector>

#include "storage/files.h"

namespace dormouse {

bool is_mat_file(const Path& path);

/// Holds the `calibrationData` of a MAT file. Each vector has a value for each EEG bin, then one
/// for the EMG.
struct AccuSleepCalibration {
  std::vector<float> centre;
  std::vector<float> scale;
};

AccuSleepCalibration read_accusleep_calibration(const Path& path);

}  // namespace dormouse
