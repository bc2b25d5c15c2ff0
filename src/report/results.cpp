#include "report/results.h"

#include <limits>
#include <nlohmann/json.hpp>

#include "core/error.h"
#include "io/text_file.h"
#include "studies/metrics_json.h"
#include "studies/result_names.h"

namespace dormouse {
namespace {

double number(const Json& value) {
  return value.is_null() ? std::numeric_limits<double>::quiet_NaN() : value.get<double>();
}

Confusion read_counts(const Json& rows, const Stages& stages) {
  Confusion counts(stages);
  for (Index row = 0; row < counts.size(); ++row) {
    for (Index column = 0; column < counts.size(); ++column) {
      counts.at(row, column) = rows.at(row).at(column);
    }
  }
  return counts;
}

TrainingHistory read_history(const Json& json, const Stages& stages) {
  TrainingHistory history{.kept_pass = json.at("kept_pass"), .stop_reason = json.at("stop_reason")};
  for (const Json& pass : json.at("passes")) {
    PassRecord& record = history.passes.emplace_back(
        PassRecord{pass.at("pass"), number(pass.at("learning_rate")),
                   number(pass.at("training_loss")), pass.contains("validation_loss")});
    if (!record.validated) continue;
    record.validation_loss = number(pass.at("validation_loss"));
    record.macro_f1 = number(pass.at("macro_f1"));
    for (const Stage& stage : stages) {
      record.class_f1.push_back(number(pass.at("class_f1").at(stage.name())));
    }
  }
  return history;
}

Scores read_scores(const std::string& name, const Json& json) {
  Stages stages;
  for (const Json& stage : json.at("stages")) stages.emplace_back(stage.get<std::string>());
  Scores scores{.name = name,
                .confusion = read_counts(json.at("confusion"), stages),
                .accuracy = number(json.at("accuracy")),
                .kappa = number(json.at("kappa")),
                .macro_f1 = number(json.at("macro_f1")),
                .l1_bias = number(json.at("l1_bias")),
                .ece = number(json.at("ece")),
                .epochs = json.at("epochs"),
                .unscored_epochs = json.at("unscored_epochs")};
  if (json.contains("training")) scores.training = read_history(json.at("training"), stages);
  return scores;
}

ModelResults read_model(const std::string& name, const Json& json) {
  ModelResults model;
  model.pooled = read_scores(name, json);
  const Stages& stages = model.pooled.confusion.stages;
  model.true_transitions = read_counts(json.at("transitions").at("true"), stages);
  model.predicted_transitions = read_counts(json.at("transitions").at("predicted"), stages);
  for (const auto& [subject, scores] : json.at("subjects").items()) {
    model.subjects.push_back(read_scores(subject, scores));
  }
  for (const auto& [fold, scores] : json.at("folds").items()) {
    model.folds.push_back(read_scores(fold, scores));
  }
  return model;
}

FoldSets read_fold(const std::string& name, const Json& json) {
  FoldSets fold{name};
  for (const auto& [role, recordings] : json.items()) {
    FoldSets::Set& set = fold.sets.emplace_back(FoldSets::Set{role});
    for (const auto& [id, epochs] : recordings.items()) {
      set.recordings.push_back(id);
      set.epochs.push_back(epochs);
    }
  }
  return fold;
}

}  // namespace

Results read_results(const Path& folder) {
  const Path file = folder / kMetricsFile;
  try {
    const Json json = Json::parse(read_text_file(file, "metrics"));
    if (json.at("format_version") > kResultsVersion) {
      refuse("{}: a newer dormouse wrote this file. Update dormouse to read it", file.string());
    }
    Results results{json.at("name"), json.at("dataset"), json.at("simulated"),
                    json.at("epoch_seconds")};
    for (const auto& [name, model] : json.at("models").items()) {
      results.models.push_back(read_model(name, model));
    }
    for (const auto& [name, fold] : json.at("folds").items()) {
      results.folds.push_back(read_fold(name, fold));
    }
    return results;
  } catch (const Json::exception& error) {
    refuse("{}: the file is damaged ({}). Run the experiment again with --force", file.string(),
           error.what());
  }
}

}  // namespace dormouse
