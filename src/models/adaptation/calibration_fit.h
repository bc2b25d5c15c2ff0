#pragma once

#include <optional>

#include "features/scaling.h"

namespace dormouse {

/// How a recording differs from a calibration's centre, beyond what its balance of stages explains.
struct CalibrationFit {
  GainRatio gain;  ///< How many times larger the recording's signals are.
  /// How far the centre's spectrum lies from the recording's in shape, in SDs of the recording's
  /// own epochs (a Mahalanobis distance).
  double shape_distance = 0;
};

/// Compares a sample of a recording's epochs with the centre of a calibration. Nothing else of the
/// calibration is used, so it works for other programs' too. Raw signal, or a few minutes of any,
/// gives nothing.
///
/// A change of stage alters the spectrum's shape along with its size, and a change of gain alters
/// only its size. The recording's own epochs show which size goes with which shape. That predicts
/// the size at the centre's shape, and what is left over is the gain.
std::optional<CalibrationFit> fit_of_calibration(const FeatureSource& features,
                                                 const Scaling& calibration);

}  // namespace dormouse
