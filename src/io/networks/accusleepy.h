#pragma once

// The model and calibration files of AccuSleePy, the Python successor of AccuSleep.

#include <string>
#include <vector>

#include "io/matlab/accusleep.h"
#include "io/networks/accusleep_network.h"

namespace dormouse {

/// An image of AccuSleePy has this many rows of features, or one fewer, by the sampling rate. Its
/// first pooling drops an odd last row, so the same network takes both.
inline constexpr Index kAccuSleePyRows = 185;

struct AccuSleePyModel {
  struct BrainState {
    Stage stage;        ///< It is Unscored for a state that the network has no output for.
    Index digit = 0;    ///< This stands for the state in the label files of the model's lab.
    double weight = 0;  ///< The mixture weights of the scored states sum to 1.
  };

  /// It is laid out as MATLAB's: time comes before features, and the mean image is zero.
  AccuSleepNetwork network;
  std::vector<BrainState> states;
  double epoch_seconds = 0;
  bool real_time = false;  ///< The scored epoch is the last of an image, not its middle one.
  double temperature = 1;  ///< This divides the logits.
};

/// Tells by its first bytes whether PyTorch may have written the file.
bool is_torch_file(const Path& path);
AccuSleePyModel read_accusleepy_model(const Path& path);

/// Reads a calibration CSV. The result has the file's 175 or 176 rows for the EEG, and then one for
/// the EMG in place of its nine.
AccuSleepCalibration read_accusleepy_calibration(const Path& path);

}  // namespace dormouse
