#pragma once

#include <string>
#include <vector>

#include "core/matrix.h"

namespace dormouse {

/// Band powers that another program computed, which stand in for a recording's signal.
struct BandTable {
  static constexpr Index kDelta = 0;
  static constexpr Index kTheta = 1;
  static constexpr Index kFirstHigher = 2;

  double epoch_seconds = 0;
  std::vector<std::string> higher;  ///< the headers of the EEG bands above theta
  bool has_emg = false;
  bool is_relative = false;  ///< The EEG bands are shares of each epoch's total power.
  /// Epochs x (delta, theta, the higher bands, the EMG), as in the file. NaN where one is missing.
  Matrix powers;

  Index eeg_columns() const { return kFirstHigher + std::ssize(higher); }
};

}  // namespace dormouse
