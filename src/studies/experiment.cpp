#include "studies/experiment.h"

#include <algorithm>

#include "io/text_file.h"
#include "studies/model_list.h"
#include "studies/result_names.h"
#include "studies/study.h"

namespace dormouse {
namespace {

/// The value of a key that has its own parser and no default.
Yaml required(Settings& settings, const std::string& key) {
  if (!settings.has(key)) settings.text(key);  // which refuses, and points out a misspelling
  return settings.raw(key);
}

}  // namespace

bool Experiment::needs_emg() const { return std::ranges::any_of(models, &NamedModel::needs_emg); }

Experiment read_experiment(const Path& file, const std::vector<std::string>& assignments) {
  Yaml given = read_yaml_file(file, "experiment");
  if (given.is_map()) apply_to_experiment(given, assignments);
  Settings settings(given);
  if (settings.keys().end() != std::ranges::find(settings.keys(), "recordings")) {
    settings.fail("", "this is a dataset, not an experiment. Name it as an experiment's `dataset`");
  }

  Experiment experiment;
  experiment.name = settings.text("name", file.stem().string());
  std::vector<std::string> kinds;
  for (const auto& [kind, make] : study_kinds()) kinds.push_back(kind);
  experiment.study_kind = settings.choice("study", kinds.front(), kinds);
  experiment.seed = settings.integer("seed", 1, kNotNegative);
  experiment.dataset = parse_dataset(required(settings, "dataset"));
  settings.record("dataset", experiment.dataset.resolved);
  for (const auto& [kind, make] : study_kinds()) {
    if (kind == experiment.study_kind) experiment.study = make(settings, experiment.dataset);
  }
  required(settings, "models");
  experiment.models = parse_models(settings, experiment.dataset.epoch_seconds);
  if (experiment.models.empty()) settings.fail("models", "is empty. List one, such as [ssann]");
  settings.finish();
  experiment.resolved = settings.resolved();

  std::vector<std::string> ids;
  ids.reserve(experiment.dataset.recordings.size());
  for (const DatasetRecording& recording : experiment.dataset.recordings)
    ids.push_back(recording.id);
  check_result_names(ids, "recordings", settings.origin("dataset"));
  return experiment;
}

Path default_results_folder(const Experiment& experiment) {
  return Path("results") / result_name(experiment.name);
}

}  // namespace dormouse
