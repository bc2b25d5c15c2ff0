#pragma once

#include <optional>
#include <string>
#include <vector>

#include "eval/metrics.h"
#include "io/files.h"
#include "train/history.h"

// A benchmark's metrics.json, read back. A figure that is undefined is NaN.
namespace dormouse {

/// Over the test epochs of a model, or of one of its subjects or folds.
struct Scores {
  std::string name;
  Confusion confusion;
  double accuracy = 0;
  double kappa = 0;
  double macro_f1 = 0;
  double l1_bias = 0;
  double ece = 0;
  Index epochs = 0;
  Index unscored_epochs = 0;
  std::optional<TrainingHistory> training;  ///< of a network's fold
};

struct ModelResults {
  Scores pooled;
  Confusion true_transitions;
  Confusion predicted_transitions;
  std::vector<Scores> subjects;
  std::vector<Scores> folds;
};

struct FoldSets {
  struct Set {
    std::string name;  ///< training, validation, calibration or test
    std::vector<std::string> recordings;
    std::vector<Index> epochs;  ///< labelled ones, per recording
  };
  std::string name;
  std::vector<Set> sets;
};

struct Results {
  std::string name;
  std::string dataset;
  bool simulated = false;
  double epoch_seconds = 0;
  std::vector<ModelResults> models;
  std::vector<FoldSets> folds;
};

Results read_results(const Path& folder);

}  // namespace dormouse
