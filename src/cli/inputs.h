#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/arguments.h"
#include "config/yaml.h"
#include "core/clock.h"
#include "io/labels/hypnogram_file.h"
#include "io/recordings/band_table_file.h"
#include "io/recordings/recording_file.h"
#include "models/model.h"

namespace dormouse::cli {

/// The flags of every command that reads a recording.
struct RecordingFlags {
  ReadOptions options;
  std::optional<LightPeriod> lights;
  TableColumns columns;
  std::optional<double> epoch_seconds;  ///< of a table's rows

  void declare(Arguments& arguments);
  /// With the channels that `model` reads, or a table of band powers.
  Recording open_for(const Model& model, const Path& path) const;

  bool is_table(const Path& path) const { return is_band_table(path, columns); }
  /// By `--epoch`, or else by the table's times.
  std::optional<double> table_epoch_seconds(const Path& path) const;
  /// `usual_seconds` is the length of its rows unless `--epoch` is given.
  Recording open_table(const Path& path, double usual_seconds) const;
};

/// The flags of every command that reads labels.
struct LabelFlags {
  LabelOptions options;
  TableColumns columns;

  void declare(Arguments& arguments);
  /// A label for each of the recording's epochs, at the model's epoch length. A table of band
  /// powers may be its own label file.
  Hypnogram read_for(const Model& model, const Path& path, const Recording& recording) const;
};

void declare_start(Arguments& arguments, std::optional<double>& target);

/// Refuses to write over an input, which not even --force allows.
void check_not_input(const Path& output, const Path& input);

/// Whether `--model` names a preset or a YAML file, rather than a trained model.
bool names_untrained_model(const std::string& name);
/// The description in a preset or YAML file, with `--set` applied.
Yaml model_description(const std::string& name, const std::vector<std::string>& assignments);
/// Refuses a preset or an AccuSleep network with the step that is missing.
Model load_model(const std::string& path);

}  // namespace dormouse::cli
