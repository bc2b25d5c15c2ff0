#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "core/warning.h"
#include "studies/results/metrics_json.h"
#include "workflows/common/model_choice.h"

namespace dormouse::workflows {

struct TrainRequest {
  Path dataset;                   ///< A manifest.
  ModelChoice model{.name = {}};  ///< With no name, the best of a few candidates is trained.
  Path out;
  std::uint64_t seed = 1;
  bool force = false;
};

struct TrainResult {
  bool simulated = false;  ///< Some of the signal that it learnt from was simulated.
  Path report;
  std::shared_ptr<const Json> facts;  ///< What `info` gives for the model.
  std::string verdict;  ///< It is laid out for the terminal, and is empty if there is none.
  Warnings warnings;
};

/// Fits a model to every trusted label of a dataset, except those that it holds out to validate,
/// tests it, and stores it with a report beside it. A network that was interrupted goes on from its
/// checkpoint.
TrainResult train(const TrainRequest& request);

/// While this is on, work that would load libtorch throws `NeedsOwnProcess`.
void forbid_training_networks(bool is_forbidden);

}  // namespace dormouse::workflows
