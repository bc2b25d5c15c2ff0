#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "config/yaml.h"
#include "data/recording_source.h"
#include "workflows/common/batch.h"
#include "workflows/common/hypnogram_output.h"
#include "workflows/common/model_choice.h"

namespace dormouse::workflows {

/// How to score, whatever the recording. The command, the editor and the C++ interface all take it.
struct ScoringSettings {
  ModelChoice model;
  Path calibration;         ///< A file from `calibrate` or from AccuSleep, or empty.
  std::string standardize;  ///< One of `standardize_choices`, or empty for the model's own way.
  std::optional<double> min_bout_seconds;  ///< In place of the model's own; 0 keeps every bout.
  Yaml reject;             ///< Keys to lay over the model's `reject` section, or null.
  std::uint64_t seed = 1;  ///< For fitting a preset.

  /// Lets a recording's own calibration, if it has one, take the place of any other way.
  void prefer_calibration(const Path& own) {
    if (own.empty()) return;
    calibration = own;
    standardize.clear();
  }
};

/// Lists the adaptations that can be chosen in place of a model's own.
std::vector<std::string> standardize_choices();

struct ScoreRequest {
  /// A recording's `labels` calibrate the model or fit a preset, and are kept in the result.
  std::vector<RecordingSource> recordings;
  ScoringSettings settings;
  bool rescore = false;  ///< Give the model's own stage for labelled epochs too.
  bool pool = false;     ///< The recordings are of one animal, and share one auto calibration.
  HypnogramOutput output;
};

/// Scores each recording. A bad request is refused whole, before any work. A bad recording gets an
/// `error` in its result, and the others are scored all the same.
std::vector<HypnogramResult> score(const ScoreRequest& request);

}  // namespace dormouse::workflows
