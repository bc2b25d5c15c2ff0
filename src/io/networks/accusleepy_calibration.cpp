#include <cmath>
#include <limits>

#include "core/error.h"
#include "io/networks/accusleepy.h"
#include "io/text/table.h"

namespace dormouse {
namespace {

/// An image ends in this many copies of the EMG, and a calibration has a row for each.
constexpr Index kEmgRows = 9;
/// The copies may differ by this much, in natural logs, through rounding in a spreadsheet.
constexpr double kEmgRowTolerance = 1e-3;

std::vector<float> calibration_column(const Table& table, const std::string& name) {
  const Index column = *table.column(name);
  std::vector<float> values;
  for (Index row = 0; row < table.rows(); ++row) {
    const double value = table.number(row, column);
    if (!(std::abs(value) <= std::numeric_limits<float>::max())) {
      refuse("{}: {} is out of range. Calibrate again", table.place(row), name);
    }
    const Index first_emg_row = table.rows() - kEmgRows;
    if (row <= first_emg_row) {
      values.push_back(static_cast<float>(value));
    } else if (std::abs(value - values.back()) > kEmgRowTolerance) {
      refuse(
          "{}: the last {} rows are for the EMG and must be equal, but {} differs here. Give the "
          "file as AccuSleePy saved it, with its rows in their order",
          table.place(row), kEmgRows, name);
    }
  }
  return values;
}

}  // namespace

AccuSleepCalibration read_accusleepy_calibration(const Path& path) {
  // A smaller SD, in natural logs, is only the rounding error of a feature that never varied.
  constexpr float kMinScale = 1e-6F;
  const Table table = read_table(path, "calibration", {"mixture_mean", "mixture_sd"});
  if (table.rows() != kAccuSleePyRows && table.rows() != kAccuSleePyRows - 1) {
    refuse(
        "{}: this calibration has {} rows, where AccuSleePy writes {} or {}. Give the whole file "
        "as AccuSleePy saved it",
        path.string(), table.rows(), kAccuSleePyRows - 1, kAccuSleePyRows);
  }
  AccuSleepCalibration calibration{calibration_column(table, "mixture_mean"),
                                   calibration_column(table, "mixture_sd")};
  for (Index row = 0; row < std::ssize(calibration.scale); ++row) {
    if (calibration.scale[row] >= kMinScale) continue;
    refuse(
        "{}: mixture_sd is {:g}, so this feature never varied. Calibrate again, on a recording "
        "with both an EEG and an EMG",
        table.place(row), calibration.scale[row]);
  }
  return calibration;
}

}  // namespace dormouse
