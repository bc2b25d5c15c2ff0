#pragma once

#include <optional>
#include <vector>

#include "core/matrix.h"
#include "core/stage.h"

namespace dormouse {

struct ErrorCount {
  Index epochs = 0;
  Index errors = 0;

  /// Returns the errors per epoch, or nothing if there are no epochs.
  std::optional<double> rate() const;
  ErrorCount& operator+=(const ErrorCount& other);
};

/// A boundary epoch is the first or last of a bout in the reference: a neighbour has another stage.
/// An unscored neighbour, or the end of the recording, makes no boundary.
struct BoundaryErrors {
  ErrorCount at;
  ErrorCount away;
};

/// Counts errors at and away from boundaries, over the epochs that both have scored. With `only`,
/// it counts just the epochs that have that stage in the reference.
BoundaryErrors boundary_errors(const std::vector<Stage>& reference, const std::vector<Stage>& other,
                               std::optional<Stage> only = {});

/// Where two scorers differ from a reference, over the epochs that all three have scored.
struct SharedErrors {
  Index epochs = 0;
  Index shared = 0;  ///< both differ from the reference, alike or not: Gao's double faults
  Index only_first = 0;
  Index only_second = 0;

  SharedErrors& operator+=(const SharedErrors& other);
};

SharedErrors shared_errors(const std::vector<Stage>& reference, const std::vector<Stage>& first,
                           const std::vector<Stage>& second);

}  // namespace dormouse
