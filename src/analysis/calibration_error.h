#pragma once

#include <optional>
#include <vector>

#include "core/matrix.h"

namespace dormouse {

/// Expected calibration error, over 15 equal bins of confidence.
class CalibrationError {
 public:
  void add(double confidence, bool correct);
  CalibrationError& operator+=(const CalibrationError& other);
  /// Unset with no epochs.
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
