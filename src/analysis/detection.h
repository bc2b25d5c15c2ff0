#pragma once

#include <vector>

#include "core/matrix.h"
#include "core/stage.h"

namespace dormouse {

/// How soon a scorer notices the bouts of one stage, as a closed-loop experiment needs it to.
struct Detections {
  Index bouts = 0;
  /// For each bout that it noticed, the epochs from the bout's start to the end of its first epoch
  /// with that answer.
  std::vector<double> delays;
  Index false_alarms = 0;  ///< runs of that answer which touch no bout
  Index epochs = 0;        ///< those that have a reference and an answer

  /// Adds a recording. A bout counts if the reference shows its start, and the scorer answered
  /// there.
  void add(const std::vector<Stage>& reference, const std::vector<Stage>& predicted, Stage stage);
};

}  // namespace dormouse
