#pragma once

#include <memory>

#include <optional>
#include <string>
#include "config/yaml.h"
#include "core/warning.h"
#include "data/recording_source.h"
#include "studies/results/metrics_json.h"

namespace dormouse {
class Model;
}  // namespace dormouse

namespace dormouse::workflows {

struct InfoResult {
  /// The fields that docs/reference lists for this `kind` of file.
  std::shared_ptr<const Json> facts;
  Yaml description;     ///< The settings of a model or a preset; otherwise null.
  Yaml network;         ///< A preset's published network as a list of layers; otherwise null.
  std::string verdict;  ///< A model's verdict, laid out for the terminal.
  std::string draft;  ///< The sheet that was drafted for a folder, unless it was written to a file.
  Warnings warnings;
};

/// Describes the recording, hypnogram, model, calibration or preset that `source.signal` names.
InfoResult info(const RecordingSource& source);

/// Gives the quality and the problems of each recording of a manifest.
InfoResult dataset_info(const Path& manifest);

/// Drafts a manifest of a folder's recordings as a CSV sheet, and writes it to `out` if that is
/// given. It gives nothing unless `source` is a folder with recordings in it.
std::optional<InfoResult> draft_manifest(const RecordingSource& source, const Path& out,
                                         bool force);

/// Gives the facts of a trained model.
Json describe_model(const Model& model);

/// Turns YAML into JSON, in which numbers and booleans keep their type.
Json yaml_as_json(const Yaml& yaml);

}  // namespace dormouse::workflows
