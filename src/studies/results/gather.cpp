#include "studies/results/gather.h"

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "core/diagnostics.h"
#include "core/parallel.h"
#include "io/text/table.h"
#include "studies/results/predictions.h"
#include "studies/results/result_names.h"
#include "studies/results/warnings_json.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;

/// Counts the labelled epochs that each recording gives to each set.
Json sets_json(const LoadedDataset& data, const Fold& fold) {
  Json sets;
  for (const auto& [name, role] : {std::pair("training", Role::Training),
                                   {"validation", Role::Validation},
                                   {"calibration", Role::Calibration},
                                   {"test", Role::Test}}) {
    Json& set = sets[name] = Json::object();
    for (std::size_t r = 0; r < data.recordings.size(); ++r) {
      if (!has_role(fold.roles[r], role)) continue;
      const auto& stages = role == Role::Test ? data.references[r] : data.recordings[r].stages;
      set[data.recordings[r].id] = count_labelled(stages, fold.roles[r], role);
    }
  }
  return sets;
}

/// Adds a CSV row for each figure of `scope` and of its classes. `place` is model,fold,subject.
void add_rows(const std::string& place, const Json& scope, std::string& table) {
  const auto add = [&](const std::string& stage, const Json& figures) {
    for (const auto& [metric, value] : figures.items()) {
      if (value.is_structured()) continue;
      table += fmt::format("{},{},{},{}\n", place, csv_field(stage), metric,
                           value.is_null() ? "" : value.dump());
    }
  };
  add("", scope);
  for (const auto& [stage, figures] : metric_at(scope, "classes").items()) add(stage, figures);
}

std::string long_table(const Json& models) {
  std::string table = "model,fold,subject,stage,metric,value\n";
  for (const auto& [name, model] : models.items()) {
    const std::string start = csv_field(name) + ",";
    add_rows(start + ",", model, table);
    for (const std::string part : {"folds", "seeds", "conditions", "balances", "curve"}) {
      for (const auto& [key, scope] : metric_at(model, part).items()) {
        add_rows(start + csv_field(part == "folds" ? key : part + ":" + key) + ",", scope, table);
      }
    }
    for (const auto& [subject, scope] : metric_at(model, "subjects").items()) {
      add_rows(start + "," + csv_field(subject), scope, table);
    }
  }
  return table;
}

/// Puts a task's model and predictions into the results. Predictions are copied, not linked, so
/// that editing one cannot change what a later run gathers.
void bring_files(const Plan& plan, const Task& task, const Path& stored, const Path& results) {
  if (fs::exists(stored / kTaskModelFile)) {
    const Path model = results / model_file(task.model->name, task.trial->name);
    fs::create_directories(model.parent_path());
    std::error_code no_links;
    fs::create_hard_link(stored / kTaskModelFile, model, no_links);
    if (no_links) fs::copy_file(stored / kTaskModelFile, model);
  }
  for (std::size_t r = 0; r < plan.data.recordings.size(); ++r) {
    if (!has_role(task.trial->fold.roles[r], Role::Test)) continue;
    const Path prediction =
        results / prediction_file(task.model->name, task.trial->name, plan.data.recordings[r].id);
    fs::create_directories(prediction.parent_path());
    fs::copy_file(task_prediction(stored, r), prediction);
  }
}

Json gather_model(const Plan& plan, const TaskStore& store, std::span<const Task> tasks,
                  const Path& results) {
  std::vector<TaskResult> stored;
  for (const Task& task : tasks) {
    stored.push_back(store.result(task));
    bring_files(plan, task, stored.back().folder, results);
  }
  const NamedModel& named = *tasks.front().model;
  const ScorerPtr scorer = make_scorer(named.description, plan.experiment.dataset.epoch_seconds);
  Json json = plan.experiment.study->summarize(*scorer, plan.data, stored);
  if (const Index unscored = json.value("unscored_epochs", 0); unscored > 0) {
    warn("unscored-test-epochs",
         "the model '{}' left {} labelled test epochs unscored, which its metrics leave out",
         named.name, unscored);
  }
  return json;
}

Json published_json(const Published& published, const Json& metrics) {
  Json json = {{"source", published.source}, {"values", Json::array()}};
  for (const auto& [what, value, metric] : published.values) {
    const Json& ours = metric_at(metrics, metric);
    if (!ours.is_number())
      warn("missing-figure", "there is no figure {} to set beside the published one", metric);
    json["values"].push_back({{"what", what},
                              {"metric", metric},
                              {"published", value},
                              {"obtained", ours.is_number() ? ours : Json()}});
  }
  return json;
}

/// Lists each warning once, with the names of the tasks that gave it. `others` came from no task.
Json all_warnings_json(const Plan& plan, const TaskStore& store, const Warnings& others) {
  std::map<Warning, std::vector<std::string>> tasks_of;
  for (const Warning& warning : others) tasks_of[warning];
  for (const Task& task : plan.tasks) {
    for (const Warning& warning : store.warnings(task)) tasks_of[warning].push_back(task.name);
  }
  Json array = Json::array();
  for (const auto& [warning, tasks] : tasks_of) {
    array.emplace_back(warnings_json({warning}).front())["tasks"] = tasks;
  }
  return array;
}

}  // namespace

const Json& metric_at(const Json& metrics, std::string_view path) {
  static const Json missing;
  if (!metrics.is_object()) return missing;
  for (std::size_t end = path.find('.');; end = path.find('.', end + 1)) {
    const auto found = metrics.find(std::string(path.substr(0, end)));
    if (end == std::string_view::npos) return found == metrics.end() ? missing : *found;
    if (found == metrics.end()) continue;
    if (const Json& inner = metric_at(*found, path.substr(end + 1)); !inner.is_null()) return inner;
  }
}

void gather_results(const Plan& plan, const TaskStore& store,
                    const std::vector<TaskFailure>& failures, const Path& results) {
  const DiagnosticScope scope;
  recall_warnings(plan.warnings);
  const Experiment& experiment = plan.experiment;
  Json json = {{"format_version", kResultsVersion},
               {"name", experiment.name},
               {"study", experiment.study_kind},
               {"dataset", experiment.dataset.name},
               {"simulated", experiment.dataset.simulated},
               {"epoch_seconds", experiment.dataset.epoch_seconds},
               {"seeds", experiment.seeds},
               {"failed_tasks", Json::array()},
               {"models", Json::object()}};
  std::set<std::string> failed;
  for (const TaskFailure& failure : failures) {
    json["failed_tasks"].push_back({{"task", failure.task}, {"error", failure.error}});
    failed.insert(failure.task);
  }

  std::vector<Json> models(experiment.models.size());
  parallel_for(std::ssize(models), [&](Index m) {
    const auto tasks = std::span(plan.tasks).subspan(m * plan.trials.size(), plan.trials.size());
    if (std::ranges::any_of(tasks, [&](const Task& task) { return failed.contains(task.name); }))
      return;
    models[m] = gather_model(plan, store, tasks, results);
  });
  const NamedModel* first = nullptr;
  for (std::size_t m = 0; m < models.size(); ++m) {
    if (models[m].is_null()) continue;
    if (first == nullptr) first = &experiment.models[m];
    append_field(json["models"], experiment.models[m].name, std::move(models[m]));
  }
  if (first != nullptr) {
    const ScorerPtr scorer = make_scorer(first->description, experiment.dataset.epoch_seconds);
    experiment.study->compare(*scorer, plan.data, plan.trials, json);
  }
  if (!experiment.published.source.empty()) {
    Json published = published_json(experiment.published, json);
    json["published"] = std::move(published);
  }
  for (const Trial& trial : plan.trials)
    json["folds"][trial.name] = sets_json(plan.data, trial.fold);
  json["warnings"] = all_warnings_json(plan, store, scope.warnings());
  write_file(results / kMetricsFile, json_text(json));
  write_file(results / kMetricsTableFile, long_table(json["models"]));
  write_file(results / kConfigFile, to_text(experiment.resolved));
}

}  // namespace dormouse
