#include "studies/benchmark_metrics.h"

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "core/log.h"
#include "io/hypnogram_file.h"
#include "io/table.h"
#include "models/model.h"
#include "studies/metrics_json.h"
#include "studies/result_names.h"
#include "studies/tally.h"

namespace dormouse {
namespace {

Json tally_json(const Tally& tally) {
  Json json = metrics_json(tally.confusion);
  const auto error = tally.calibration_error.value();
  json["ece"] = error ? Json(*error) : Json();
  json["unscored_epochs"] = tally.unscored_epochs;
  return json;
}

/// NaN, as for the F1 of an absent class, is written as null.
Json history_json(const TrainingHistory& history, const Stages& classes) {
  Json passes = Json::array();
  for (const PassRecord& record : history.passes) {
    Json pass = {{"pass", record.pass},
                 {"learning_rate", record.learning_rate},
                 {"training_loss", record.training_loss}};
    if (record.validated) {
      pass["validation_loss"] = record.validation_loss;
      pass["macro_f1"] = record.macro_f1;
      for (std::size_t c = 0; c < classes.size(); ++c) {
        pass["class_f1"][classes[c].name()] = record.class_f1.at(c);
      }
    }
    passes.push_back(pass);
  }
  return {
      {"kept_pass", history.kept_pass}, {"stop_reason", history.stop_reason}, {"passes", passes}};
}

/// How many labelled epochs each recording gives to each set.
Json sets_json(const LoadedDataset& data, const Fold& fold) {
  Json sets;
  for (const auto& [name, role] : {std::pair("training", Role::Training),
                                   {"validation", Role::Validation},
                                   {"calibration", Role::Calibration},
                                   {"test", Role::Test}}) {
    Json& set = sets[name] = Json::object();
    for (std::size_t r = 0; r < data.recordings.size(); ++r) {
      if (!has_role(fold.roles[r], role)) continue;
      const auto stages = stages_in_role(
          role == Role::Test ? data.references[r] : data.recordings[r].stages, fold.roles[r], role);
      set[data.recordings[r].id] = std::ssize(stages) - std::ranges::count(stages, kUnscored);
    }
  }
  return sets;
}

Json model_json(const NamedModel& named, double epoch_seconds, const LoadedDataset& data,
                const std::vector<Fold>& folds, std::span<const Store> returned,
                const Path& results) {
  const Model model(named.description, epoch_seconds);
  const Tally empty(model.classes());
  Tally pooled = empty;
  std::map<std::string, Tally> by_subject;
  Json by_fold;
  for (std::size_t f = 0; f < folds.size(); ++f) {
    const Fold& fold = folds[f];
    Tally of_fold = empty;
    for (std::size_t r = 0; r < data.recordings.size(); ++r) {
      if (!has_role(fold.roles[r], Role::Test)) continue;
      const SplitRecording& recording = data.recordings[r];
      Tally tally = empty;
      tally.add(model.in_own_stages(stages_in_role(data.references[r], fold.roles[r], Role::Test)),
                read_hypnogram(results / prediction_file(named.name, fold.name, recording.id),
                               {.epoch_seconds = epoch_seconds, .own_stages = model.classes()}));
      of_fold += tally;
      by_subject.try_emplace(recording.subject, empty).first->second += tally;
    }
    pooled += of_fold;
    by_fold[fold.name] = tally_json(of_fold);
    if (!returned[f].groups().contains("history")) continue;
    by_fold[fold.name]["training"] =
        history_json(load_history(returned[f].group("history")), model.classes());
  }
  if (pooled.unscored_epochs > 0) {
    warn("the model '{}' left {} labelled test epochs unscored, which its metrics leave out",
         named.name, pooled.unscored_epochs);
  }

  Json json = tally_json(pooled);
  json["transitions"] = {{"true", counts_json(pooled.true_transitions)},
                         {"predicted", counts_json(pooled.predicted_transitions)}};
  for (const SplitRecording& recording : data.recordings) {
    const auto found = by_subject.find(recording.subject);
    if (found != by_subject.end()) json["subjects"][found->first] = tally_json(found->second);
  }
  json["folds"] = by_fold;
  return json;
}

/// A row for each figure of `scope`, and of each of its classes. `place` is model,fold,subject.
void add_rows(const std::string& place, const Json& scope, std::string& table) {
  const auto add = [&](const std::string& stage, const Json& figures) {
    for (const auto& [metric, value] : figures.items()) {
      if (value.is_structured()) continue;
      table += fmt::format("{},{},{},{}\n", place, csv_field(stage), metric,
                           value.is_null() ? "" : value.dump());
    }
  };
  add("", scope);
  for (const auto& [stage, figures] : scope.at("classes").items()) add(stage, figures);
}

std::string long_table(const Json& models) {
  std::string table = "model,fold,subject,stage,metric,value\n";
  for (const auto& [name, model] : models.items()) {
    add_rows(csv_field(name) + ",,", model, table);
    for (const auto& [fold, scope] : model.at("folds").items()) {
      add_rows(csv_field(name) + "," + csv_field(fold) + ",", scope, table);
    }
    for (const auto& [subject, scope] : model.at("subjects").items()) {
      add_rows(csv_field(name) + ",," + csv_field(subject), scope, table);
    }
  }
  return table;
}

}  // namespace

void write_benchmark_metrics(const Experiment& experiment, const LoadedDataset& data,
                             const std::vector<Fold>& folds, const std::vector<Store>& returned,
                             const Path& results) {
  const double epoch_seconds = experiment.dataset.epoch_seconds;
  Json json = {{"format_version", kResultsVersion},
               {"name", experiment.name},
               {"study", experiment.study_kind},
               {"dataset", experiment.dataset.name},
               {"simulated", experiment.dataset.simulated},
               {"epoch_seconds", epoch_seconds}};
  for (std::size_t m = 0; m < experiment.models.size(); ++m) {
    json["models"][experiment.models[m].name] =
        model_json(experiment.models[m], epoch_seconds, data, folds,
                   std::span(returned).subspan(m * folds.size(), folds.size()), results);
  }
  for (const Fold& fold : folds) json["folds"][fold.name] = sets_json(data, fold);
  write_file(results / kMetricsFile, json_text(json));
  write_file(results / kMetricsTableFile, long_table(json["models"]));
}

}  // namespace dormouse
