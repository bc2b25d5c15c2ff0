#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "data/dataset.h"

namespace dormouse {

class Study;

struct NamedModel {
  std::string name;
  Yaml description;  ///< resolved, for `Model`
  bool needs_emg = false;
};

/// An experiment file, validated whole.
struct Experiment {
  std::string name;
  std::string study_kind;
  std::shared_ptr<const Study> study;
  Dataset dataset;
  std::uint64_t seed = 1;
  std::vector<NamedModel> models;  ///< with the sweep multiplied out
  /// With absolute paths and every default, so that it gives this experiment from any folder.
  Yaml resolved;

  bool needs_emg() const;
};

/// `assignments` are the KEY=VALUE of `--set`; a model's key among them applies to every model.
/// Loads no data and writes nothing.
Experiment read_experiment(const Path& file, const std::vector<std::string>& assignments);

/// results/NAME, relative to the working directory.
Path default_results_folder(const Experiment& experiment);

}  // namespace dormouse
