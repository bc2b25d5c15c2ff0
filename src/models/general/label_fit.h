#pragma once

#include <vector>

#include "models/general/reading.h"

namespace dormouse::general {

/// One recording of an animal: what `general` made of it, and what a person did.
struct LabelledReading {
  Matrix probabilities;
  Matrix hidden;
  ClassLabels labels;  ///< a `State` for each row, or `kNoClass`
};

/// Fits the network's last layer again to the labels of all `recordings`, for scoring the first.
/// The result is empty if they have no labels.
///
/// The fit starts from the present probabilities and is held to them, so its effect grows smoothly
/// with the labels, and a stage may have none. Scattered labels that mostly contradict the model
/// are corrections. They are the hardest epochs and no fair sample, so they count for less.
Matrix fit_to_labels(const std::vector<LabelledReading>& recordings, double epoch_seconds);

/// Gives a recording's probabilities under such a fit.
Matrix with_label_fit(const Matrix& fit, const LabelledReading& recording);

}  // namespace dormouse::general
