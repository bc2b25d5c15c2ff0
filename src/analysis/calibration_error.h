#pragma once

#include <optional>
#include <vector>

#include "core/matrix.h"

namespace dormouse {

/// Measures the expected calibration error: the mean gap between confidence and accuracy, over 15
/// equal bins of confidence.
class CalibrationError {
 public:
  void add(double confidence, bool correct);
  CalibrationError& operator+=(const CalibrationError& other);
  /// Returns the error, from 0 to 1, or nothing if no epoch was added.
  std::optional<double> value() const;

 private:
  struct Bin {
    Index epochs = 0;
    Index correct = 0;
    double confidence = 0;  ///< summed
  };
  std::vector<Bin> bins_ = std::vector<Bin>(15);
};

}  // namespace dormouse
