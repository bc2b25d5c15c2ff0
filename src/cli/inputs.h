#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/arguments.h"
#include "core/clock.h"
#include "core/yaml.h"
#include "io/hypnogram_file.h"
#include "io/recording_file.h"
#include "models/model.h"

namespace dormouse::cli {

/// The flags of every command that reads a recording.
struct RecordingFlags {
  ReadOptions options;
  std::optional<LightPeriod> lights;

  void declare(Arguments& arguments);
  /// With the channels that `model` reads.
  Recording open_for(const Model& model, const Path& path) const;
};

/// The flags of every command that reads labels.
struct LabelFlags {
  LabelOptions options;

  void declare(Arguments& arguments);
  /// A label for each of the recording's epochs, at the model's epoch length.
  Hypnogram read_for(const Model& model, const Path& path, const Recording& recording) const;
};

/// Refuses to write over an input, which not even --force allows.
void check_not_input(const Path& output, const Path& input);

/// Whether `--model` names a preset or a YAML file, rather than a trained model.
bool names_untrained_model(const std::string& name);
/// The description in a preset or YAML file, with `--set` applied.
Yaml model_description(const std::string& name, const std::vector<std::string>& assignments);
/// Refuses a preset or an AccuSleep network with the step that is missing.
Model load_model(const std::string& path);

}  // namespace dormouse::cli
