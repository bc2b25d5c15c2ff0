#include "studies/runners/plan.h"

#include <algorithm>
#include <set>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/system/modules.h"
#include "core/version.h"
#include "io/labels/bids_files.h"
#include "storage/checksum.h"
#include "studies/runners/model_checks.h"
#include "studies/split_study.h"
#include "train/torch_module.h"

namespace dormouse {
namespace {

std::string trial_name(const Experiment& experiment, const std::string& fold, std::uint64_t seed) {
  return experiment.seeds.size() > 1 ? name_under_seed(fold, std::to_string(seed)) : fold;
}

std::string task_name(const NamedModel& model, const std::string& trial) {
  return model.name + " / " + trial;
}

/// Identifies the program by its commit or, if it is not exactly a commit, by its content.
std::string program_identity() {
  const std::string built = commit();
  std::string identity = version() + built;
  if (built != "unknown" && !built.ends_with("-dirty")) return identity;
  for (const Path& binary : {own_binary(), torch_module_path()}) {
    if (std::error_code ignored; exists(binary, ignored)) identity += file_checksum(binary);
  }
  return identity;
}

/// Gives a text that is equal only for equal trees, far more quickly than writing YAML.
std::string spelled_out(const Yaml& yaml) {
  std::string text = yaml.text + '\0' + static_cast<char>(yaml.type);
  for (const std::string& key : yaml.keys) text += key + '\0';
  for (const Yaml& item : yaml.items) text += '(' + spelled_out(item) + ')';
  return text;
}

std::string study_identity(const Experiment& experiment) {
  Yaml settings = experiment.resolved;
  for (const char* key :
       {"name", "seed", "dataset", "models", "sweep", "choose", "published", "slurm"}) {
    settings.erase(key);
  }
  return to_text(settings);
}

/// Identifies each recording for a task's hash. The labels count as they were read, since a sidecar
/// can change what a file's digits mean.
std::vector<std::string> recording_identities(const LoadedDataset& data) {
  const auto of_stages = [](const std::vector<Stage>& stages) {
    return checksum({reinterpret_cast<const char*>(stages.data()), stages.size() * sizeof(Stage)});
  };
  std::vector<std::string> all;
  for (std::size_t r = 0; r < data.recordings.size(); ++r) {
    const SplitRecording& one = data.recordings[r];
    const LightPeriod lights = one.lights.value_or(LightPeriod{-1, -1});
    all.push_back(fmt::format("{}\n{}\n{}\n{} {} {} {} {} {} {}\n", one.id, one.subject, one.group,
                              one.epoch_seconds, one.start_seconds.value_or(-1), lights.on_seconds,
                              lights.off_seconds, data.observations[r]->identity(),
                              of_stages(one.stages), of_stages(data.references[r])));
  }
  return all;
}

/// Hashes a trial with only the recordings that it uses, and their positions, which name its files.
std::string trial_identity(const Trial& trial, const std::vector<std::string>& recordings) {
  std::string all = fmt::format("{} {}\n", trial.seed, trial.fold.name);
  for (std::size_t r = 0; r < recordings.size(); ++r) {
    const std::vector<Role>& roles = trial.fold.roles[r];
    if (std::ranges::count(roles, Role::Unused) == std::ssize(roles)) continue;
    all += fmt::format("{} {}{}\n", r, recordings[r],
                       checksum({reinterpret_cast<const char*>(roles.data()), roles.size()}));
  }
  return checksum(all);
}

const std::string& add_input(const Path& file, std::map<std::string, std::string>& inputs) {
  std::string& sum = inputs[file.string()];
  if (sum.empty()) sum = file_checksum(file);
  return sum;
}

/// Hashes a model with the content of its files, which it adds to `inputs`.
std::string model_identity(const NamedModel& named, std::map<std::string, std::string>& inputs) {
  Yaml description = named.description;
  description.erase("timeout_seconds");  // It changes no answer.
  std::string all = spelled_out(description);
  for (const Path& file : named.background.files) all += add_input(file, inputs);
  return all;
}

/// Hashes the answers that were made beforehand for a trial, and refuses if one is missing.
std::string answers_identity(const Scorer& scorer, const NamedModel& named, const Trial& trial,
                             Plan& plan) {
  std::string sums;
  std::set<Path> tested;
  for (std::size_t r = 0; r < plan.data.sources.size(); ++r) {
    const DatasetRecording& source = plan.data.sources[r];
    const Path file = scorer.answer_file(trial.name, source);
    std::error_code ignored;
    const bool is_there = is_regular_file(file, ignored);
    sums += is_there ? add_input(file, plan.inputs) : "none";
    // A sidecar can change what the digits of a file mean.
    for (const Path& sidecar : is_there ? sidecars_of(file) : std::vector<Path>())
      sums += add_input(sidecar, plan.inputs);
    if (!has_role(trial.fold.roles[r], Role::Test)) continue;
    if (!is_there) {
      refuse(
          "{}: there is no such file, but '{}' needs it as its predictions for {} in the fold "
          "'{}'. Make it, or check the pattern",
          file.string(), named.name, source.id, trial.name);
    }
    if (tested.insert(file).second) continue;
    refuse(
        "{}: this would be the predictions of '{}' for several recordings. Put {{recording}} "
        "into the pattern",
        file.string(), named.name);
  }
  return sums;
}

}  // namespace

Plan::Plan(const Experiment& planned) : experiment(planned) {
  const DiagnosticScope scope;
  recall_warnings(experiment.warnings);
  data = experiment.study->load(experiment);
  for (const std::uint64_t seed : experiment.seeds) {
    for (Fold& fold : experiment.study->folds(data, seed)) {
      std::string name = trial_name(experiment, fold.name, seed);
      trials.push_back({std::move(name), seed, std::move(fold)});
    }
  }
  for (const DatasetRecording& recording : experiment.dataset.recordings) {
    for (const Path& file : recording.signal_files()) add_input(file, inputs);
    for (const Path& file : recording.label_parts()) add_input(file, inputs);
    if (!recording.second_labels.empty()) add_input(recording.second_labels, inputs);
    for (const Rater& rater : recording.raters) add_input(rater.labels, inputs);
  }
  const Yaml* split = experiment.resolved.find("split");
  if (split != nullptr && split->find("path") != nullptr)
    add_input(split->find("path")->text, inputs);

  const std::string shared = checksum(program_identity() + study_identity(experiment));
  const std::vector<std::string> recordings = recording_identities(data);
  std::vector<std::string> of_trials;
  of_trials.reserve(trials.size());
  for (const Trial& trial : trials) of_trials.push_back(trial_identity(trial, recordings));
  const bool chooses = can_choose_in_sweeps(*this);
  std::set<std::string> checked;
  for (const NamedModel& model : experiment.models) {
    if (checked.insert(model.label_needs).second) check_model(*this, model);
    warn_of_seen_animals(*this, model);
    const bool is_candidate = chooses && !model.method.empty();
    const std::string own =
        checksum(shared + model_identity(model, inputs) + (is_candidate ? "candidate" : ""));
    const ScorerPtr answering =
        model.reads_recordings ? nullptr
                               : make_scorer(model.description, experiment.dataset.epoch_seconds);
    for (std::size_t t = 0; t < trials.size(); ++t) {
      const std::string answers =
          answering ? answers_identity(*answering, model, trials[t], *this) : "";
      tasks.push_back({task_name(model, trials[t].name), checksum(own + of_trials[t] + answers),
                       &model, &trials[t], is_candidate});
    }
  }
  warnings = scope.warnings();
}

std::vector<std::string> task_names(const Experiment& experiment) {
  const std::vector<std::string> folds = experiment.study->fold_names();
  std::vector<std::string> names;
  for (const NamedModel& model : experiment.models) {
    for (const std::uint64_t seed : experiment.seeds) {
      for (const std::string& fold : folds) {
        names.push_back(task_name(model, trial_name(experiment, fold, seed)));
      }
    }
  }
  return names;
}

}  // namespace dormouse
