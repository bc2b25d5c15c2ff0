#include "workflows/train.h"

#include <nlohmann/json.hpp>

#include "core/diagnostics.h"
#include "core/error.h"
#include "models/model.h"
#include "models/presets.h"
#include "report/training_report.h"
#include "studies/fold_work.h"
#include "studies/results/warnings_json.h"
#include "studies/trials/advice.h"
#include "studies/trials/candidates.h"
#include "studies/trials/judging.h"
#include "studies/trials/training_json.h"
#include "train/torch_module.h"
#include "workflows/common/dataset_input.h"
#include "workflows/info.h"

namespace dormouse::workflows {
namespace {

void conclude(Verdict verdict, const Dataset& dataset, const LoadedDataset& data, Model& model) {
  verdict.simulated = dataset.simulated;
  advise(model, data, verdict);
  model.set_verdict(std::move(verdict));
}

Model train_named(const ModelChoice& choice, const Dataset& dataset, const FitContext& context) {
  Model model(to_be_trained(description_of(choice)), dataset.epoch_seconds);
  const LoadedDataset data = load_dataset(dataset, model.needs_emg(), model.can_lack_emg());
  const Fold fold =
      training_fold(data.recordings, model.validation_fraction(), context.random.stream("split"));
  model.fit(training_set(data, fold), context);
  try {
    const std::string name =
        choice.name == kDefaultModel ? "general, fine-tuned" : Path(choice.name).stem().string();
    conclude(judge(name, model, dataset, data, fold, context.random.stream("verdict")), dataset,
             data, model);
  } catch (const InputError& error) {
    note("The model could not be tested: {}", error.what());
  }
  return model;
}

/// Reads the one setting that every candidate takes.
Yaml shared_training(const std::vector<std::string>& assignments) {
  Yaml given = Yaml::map();
  for (const std::string& assignment : assignments) {
    if (!assignment.starts_with("training.labels=")) {
      refuse("--set {}: without --model, only training.labels can be set. Name the model to change",
             assignment);
    }
    apply_assignment(given, assignment);
    Settings(given).section("training").choice("labels", {}, {"all", "clean"});
  }
  return assignments.empty() ? Yaml() : *given.find("training");
}

Model train_best(const ModelChoice& choice, const Dataset& dataset, const FitContext& context) {
  const Yaml training = shared_training(choice.assignments);
  const LoadedDataset data = load_dataset(dataset, true, true);
  ChosenModel chosen = choose_model(dataset, data, training, context.random.stream("choice"));
  note("Training {} on all the animals", chosen.verdict.model.name);
  Model model(chosen.description, dataset.epoch_seconds);
  const Fold fold =
      training_fold(data.recordings, model.has_network() ? chosen.validation_fraction : 0,
                    context.random.stream("split"));
  model.fit(training_set(data, fold), context);
  conclude(std::move(chosen.verdict), dataset, data, model);
  return model;
}

std::string report_of(const Model& model, const Path& file, const Dataset& dataset,
                      const Warnings& warnings) {
  Json facts = describe_model(model);
  facts["dataset"] = dataset.name;
  facts["simulated"] = dataset.simulated;
  facts["warnings"] = warnings_json(warnings);
  if (const auto history = model.history())
    facts["training"] = history_json(*history, model.classes());
  return training_page(file.filename().string(), Results::of(std::move(facts)),
                       to_text(model.description()));
}

}  // namespace

TrainResult train(const TrainRequest& request) {
  const DiagnosticScope scope;
  TrainResult result{.report = request.out.string() + ".html"};
  check_output(request.out, request.force);
  for (const Path& input : {request.dataset, Path(request.model.name)})
    check_not_input(request.out, input);
  const Dataset dataset = read_dataset(request.dataset);
  check_not_in_dataset(request.out, request.dataset, dataset);

  const FitContext context{.random = Random(request.seed),
                           .checkpoint_folder = request.out.string() + ".checkpoints"};
  const Model model =
      (request.model.name.empty() ? train_best : train_named)(request.model, dataset, context);
  model.save(request.out);
  std::filesystem::remove_all(context.checkpoint_folder);
  result.simulated = dataset.simulated;
  result.warnings = scope.warnings();
  write_file(result.report, report_of(model, request.out, dataset, result.warnings));
  result.facts = std::make_shared<const Json>(describe_model(model));
  if (model.verdict()) result.verdict = verdict_text(Results::of(result.facts->at("verdict")));
  return result;
}

void forbid_training_networks(bool is_forbidden) { keep_libtorch_out(is_forbidden); }

}  // namespace dormouse::workflows
