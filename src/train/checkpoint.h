#pragma once

#include <optional>
#include <string>

#include "nn/network.h"
#include "storage/files.h"
#include "train/history.h"
#include "train/learner.h"

namespace dormouse {

/// All that a run needs to go on after a pass. Random streams are named by pass and need no state.
struct TrainingState {
  nn::Network network;
  OptimizerState optimizer;
  TrainingHistory history;
  /// This holds the weights of `history.kept_pass`, when that is not the last pass.
  std::optional<nn::Network> earlier_best;
};

void save_checkpoint(const Path& path, const std::string& fingerprint, const TrainingState& state);

/// Reads the state that a run saved, or nothing when there is no file. A file that is damaged, or
/// has another fingerprint or other layers than `initial`, is noted and ignored.
std::optional<TrainingState> load_checkpoint(const Path& path, const std::string& fingerprint,
                                             const nn::Network& initial);

}  // namespace dormouse
