#pragma once

#include <vector>

#include "eval/metrics.h"

namespace dormouse {

/// What is counted over test epochs. Tallies add up, from recordings to subjects, folds and models.
struct Tally {
  Confusion confusion;
  /// Both over the steps between two neighbouring epochs that are in `confusion`.
  Confusion true_transitions;
  Confusion predicted_transitions;
  CalibrationError calibration_error;
  Index unscored_epochs = 0;  ///< that have a reference, but that the model left unscored

  explicit Tally(const Stages& classes)
      : confusion(classes), true_transitions(classes), predicted_transitions(classes) {}

  /// One recording. `reference` is Unscored outside the test set, and otherwise among the classes.
  void add(std::vector<Stage> reference, const Hypnogram& prediction);
  Tally& operator+=(const Tally& other);
};

}  // namespace dormouse
