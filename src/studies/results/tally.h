#pragma once

#include <vector>

#include "analysis/calibration_error.h"
#include "analysis/errors.h"
#include "core/confusion.h"

namespace dormouse {

/// What is counted over test epochs. Tallies add up, from recordings to subjects, folds and models.
struct Tally {
  Confusion confusion;
  /// Both count the steps between two neighbouring epochs that are in `confusion`.
  Confusion true_transitions;
  Confusion predicted_transitions;
  CalibrationError calibration_error;
  std::vector<BoundaryErrors> boundaries;  ///< by the reference's stage
  SharedErrors shared;                     ///< with the second scorer
  Index unscored_epochs = 0;  ///< that have a reference, but that the model left unscored

  explicit Tally(const Stages& classes)
      : confusion(classes),
        true_transitions(classes),
        predicted_transitions(classes),
        boundaries(classes.size()) {}

  /// Counts one recording. `reference` is Unscored outside the test set, and otherwise a class.
  void add(std::vector<Stage> reference, const Hypnogram& prediction);
  /// Counts one recording's errors at boundaries, and those shared with `second`, which may be
  /// empty. `reference` must be whole, as boundaries depend on epochs outside the test set, where
  /// `predicted` is Unscored.
  void add_errors(const std::vector<Stage>& reference, const std::vector<Stage>& predicted,
                  const std::vector<Stage>& second);
  Tally& operator+=(const Tally& other);
};

}  // namespace dormouse
