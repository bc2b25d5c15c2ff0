#pragma once

#include <memory>

#include "config/yaml.h"
#include "core/warning.h"
#include "data/recording_source.h"
#include "studies/results/metrics_json.h"

namespace dormouse::workflows {

struct InfoResult {
  /// The fields that docs/reference lists for this `kind` of file.
  std::shared_ptr<const Json> facts;
  Yaml description;  ///< The settings of a model or a preset; otherwise null.
  Warnings warnings;
};

/// Describes the recording, hypnogram, model, calibration or preset that `source.signal` names.
InfoResult info(const RecordingSource& source);

/// Turns YAML into JSON, in which numbers and booleans keep their type.
Json yaml_as_json(const Yaml& yaml);

}  // namespace dormouse::workflows
