#include "io/matlab/accusleep.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "io/matlab/mat_file.h"

namespace dormouse {

bool is_mat_file(const Path& path) { return mat_version(path) != MatVersion::None; }

AccuSleepCalibration read_accusleep_calibration(const Path& path) {
  const MatFile file(path, "calibration");
  const MatFile::Variable& variable = file.variable("calibrationData");
  if (variable.columns != 2 || variable.rows < 2) {
    refuse(
        "{}: calibrationData is {} x {}, not a column of centres and one of scales. Give a "
        "calibration file that AccuSleep saved",
        path.string(), variable.rows, variable.columns);
  }
  const std::vector<float> values = read_all(*file.channel(variable, 1));
  const auto middle = values.begin() + variable.rows;
  AccuSleepCalibration calibration = {{values.begin(), middle}, {middle, values.end()}};
  if (!std::ranges::all_of(values, [](float x) { return std::isfinite(x); }) ||
      std::ranges::min(calibration.scale) <= 0) {
    refuse(
        "{}: calibrationData holds NaN, infinity or a scale that is not positive. Calibrate "
        "again, on signal without flat or missing stretches",
        path.string());
  }
  return calibration;
}

}  // namespace dormouse
