#pragma once

#include <cstdint>

#include "core/warning.h"
#include "workflows/common/model_choice.h"

namespace dormouse::workflows {

struct TrainRequest {
  Path dataset;  ///< A manifest.
  ModelChoice model;
  Path out;
  std::uint64_t seed = 1;
  bool force = false;
};

struct TrainResult {
  bool simulated = false;  ///< Some of the signal that it learnt from was simulated.
  Warnings warnings;
};

/// Fits a preset to every trusted label of a dataset, except those that it holds out to validate,
/// and stores the model. A network that was interrupted goes on from its checkpoint.
TrainResult train(const TrainRequest& request);

}  // namespace dormouse::workflows
