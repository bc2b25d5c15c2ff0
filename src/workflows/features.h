#pragma once

#include <string>
#include <vector>

#include "core/matrix.h"
#include "core/warning.h"
#include "data/recording_source.h"
#include "workflows/common/model_choice.h"

namespace dormouse::workflows {

struct FeaturesRequest {
  Path dataset;  ///< A manifest.
  ModelChoice model;
  Path folder;                  ///< If it is empty, nothing is written.
  bool holds_features = false;  ///< The result is to hold them.
  /// With a folds.tsv, only the labels that one fold allows are used to standardize.
  Path folds;
  std::string fold;  ///< It may be empty if the file has only one.
  bool force = false;
};

struct RecordingFeatures {
  std::string id;
  Matrix values;                   ///< epochs x features, with NaN for a faulty epoch
  std::vector<std::string> names;  ///< Of one frame's features. An epoch may have several frames.
  double epoch_seconds = 0;
};

struct FeaturesResult {
  std::vector<RecordingFeatures> held;
  std::vector<Path> files;  ///< One for each recording that was written.
  Warnings warnings;
};

/// Writes each recording's features, as the model's classifier would see them, to FOLDER/ID.h5.
FeaturesResult features(const FeaturesRequest& request);

/// Computes the features of one recording, whose labels calibrate a model that needs that.
FeaturesResult features_of(const RecordingSource& source, const ModelChoice& model);

}  // namespace dormouse::workflows
