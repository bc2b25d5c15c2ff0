#include "workflows/features.h"

#include <algorithm>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "features/quality/sound_leads.h"
#include "models/model.h"
#include "studies/fold_work.h"
#include "studies/results/result_names.h"
#include "studies/scorers/data_files.h"
#include "studies/scorers/kinds.h"
#include "workflows/common/dataset_input.h"
#include "workflows/common/recording_input.h"
#include "workflows/scoring.h"

namespace dormouse::workflows {
namespace {

Model model_of_features(const ModelChoice& choice, double dataset_seconds) {
  if (choice.is_untrained()) return {description_of(choice), dataset_seconds};
  const double epoch_seconds = load_trained(choice)->epoch_seconds();  // This checks the choice.
  if (!same_epoch_length(epoch_seconds, dataset_seconds)) {
    refuse(
        "{0}: the model has epochs of {1:g} s, but the dataset has {2:g} s. Give the dataset "
        "`epoch_seconds: {1:g}` and `label_seconds: {2:g}`",
        choice.name, epoch_seconds, dataset_seconds);
  }
  return Model::load(Path(choice.name));
}

void check_one_kind(const Model& model, const std::string& name) {
  const Yaml* members = model.description().find("members");
  if (members == nullptr) return;
  const auto input_of = [](const Yaml& member) {
    return to_inline_text(*member.find("features")) + to_inline_text(*member.find("standardize"));
  };
  if (std::ranges::count(members->items, input_of(members->items.front()), input_of) ==
      std::ssize(members->items))
    return;
  refuse("{}: the members of this model have different features. Give one of them", name);
}

/// Reads the fold that is asked for, or makes one in which every label may be used.
Fold chosen_fold(const FeaturesRequest& request, const LoadedDataset& data) {
  if (request.folds.empty()) return training_fold(data.recordings, 0, Random(0));
  Yaml split = parse_yaml("kind: file", {.source = "--folds"});
  split.set("path", Yaml::scalar(request.folds.string(), split.origin));
  const auto file = make_split(Settings(split));
  const std::vector<std::string> names = file->check(data.recordings);
  const auto chosen = request.fold.empty() && names.size() == 1
                          ? names.begin()
                          : std::ranges::find(names, request.fold);
  if (chosen == names.end()) {
    refuse("{}: name one of its folds with --fold: {}", request.folds.string(), join(names));
  }
  return file->folds(data.recordings, {}, Random(0)).at(chosen - names.begin());
}

/// Calibrates a test animal as a study does, and any other on the labels that training may see.
Calibration calibration_in(const Model& model, const LoadedDataset& data, const Fold& fold,
                           std::size_t r) {
  const std::string& subject = data.recordings[r].subject;
  if (has_role(fold.roles[r], Role::Test))
    return *calibration_to(model, test_animal(data, fold, subject));
  std::vector<LabelledRecording> own;
  for (std::size_t other = 0; other < data.recordings.size(); ++other) {
    if (data.recordings[other].subject != subject) continue;
    LabelledRecording recording{data.observations[other], subject, data.recordings[other].stages};
    for (std::size_t i = 0; i < recording.labels.size(); ++i) {
      const Role role = fold.roles[other][i];
      if (role == Role::Test || role == Role::Unused) recording.labels[i] = kUnscored;
    }
    // A recording with enough labels stands by itself, as it does in training.
    const auto has_enough = [&](Stage stage) {
      return std::ranges::count(model.in_own_stages(recording.labels), stage) >=
             kMinCalibrationEpochs;
    };
    if (other == r && std::ranges::all_of(model.classes(), has_enough))
      return model.calibrate({recording});
    own.push_back(std::move(recording));
  }
  return model.calibrate(own);
}

RecordingFeatures in_memory(const std::string& id, const FeatureSource& features,
                            double epoch_seconds) {
  RecordingFeatures held{.id = id,
                         .values = Matrix(features.epochs(), features.layout().values_per_epoch()),
                         .epoch_seconds = epoch_seconds};
  read_for_export(features, 0, held.values.values);
  for (const FeatureColumn& column : features.layout().columns) held.names.push_back(column.name);
  return held;
}

void warn_of_used_labels() {
  warn("features-use-labels",
       "these features are standardized with all the labels of the dataset, so a test on those "
       "labels would be too kind. Give --folds, or a model with another `standardize`");
}

}  // namespace

FeaturesResult features(const FeaturesRequest& request) {
  const DiagnosticScope scope;
  if (!request.fold.empty() && request.folds.empty()) refuse("--fold goes with --folds FILE");
  const Dataset dataset = read_dataset(request.dataset);
  Model model = model_of_features(request.model, dataset.epoch_seconds);
  check_one_kind(model, request.model.name);
  const auto file_of = [&](const std::string& id) {
    return request.folder / (result_name(id) + ".h5");
  };
  for (const DatasetRecording& recording : dataset.recordings) {
    if (request.folder.empty()) break;
    check_output(file_of(recording.id), request.force);
    check_not_input(file_of(recording.id), request.model.name);
    for (const DatasetRecording& other : dataset.recordings)
      check_not_input(file_of(recording.id), other.signal);
  }

  const LoadedDataset data = load_dataset(dataset, model.needs_emg(), model.can_lack_emg());
  const Fold fold = chosen_fold(request, data);
  const bool is_calibrated = model.takes_calibration() && !model.adapts_itself();
  if (is_calibrated && request.folds.empty()) warn_of_used_labels();
  if (is_calibrated && request.model.is_untrained()) model.fit_features(training_set(data, fold));

  FeaturesResult result;
  for (std::size_t r = 0; r < data.recordings.size(); ++r) {
    if (std::ranges::count(fold.roles[r], Role::Unused) == std::ssize(fold.roles[r]) &&
        !request.folds.empty())
      continue;
    const Calibration calibration =
        is_calibrated ? calibration_in(model, data, fold, r) : Calibration();
    const std::string& id = data.recordings[r].id;
    const FeaturesPtr values = model.standardized_features(data.observations[r], calibration);
    if (request.holds_features)
      result.held.push_back(in_memory(id, *values, dataset.epoch_seconds));
    if (request.folder.empty()) continue;
    write_features_file(result.files.emplace_back(file_of(id)), *values, dataset.epoch_seconds);
  }
  result.warnings = scope.warnings();
  return result;
}

FeaturesResult features_of(const RecordingSource& source, const ModelChoice& choice) {
  const DiagnosticScope scope;
  const double epoch_seconds = Scoring({.model = choice}, source.label_options.epoch_seconds)
                                   .model_for(source)
                                   ->epoch_seconds();
  Model model = model_of_features(choice, epoch_seconds);
  check_one_kind(model, choice.name);
  const OpenRecording opened = open_for(model, source);
  const LabelledRecording recording{observe(opened), source.name(),
                                    trusted_stages(opened.read_labels(source.labels))};
  Calibration calibration;
  if (model.takes_calibration() && !model.adapts_itself()) {
    if (!source.labels.empty()) warn_of_used_labels();
    if (choice.is_untrained()) model.fit_features({recording});
    calibration = model.calibrate({recording});
  }
  const FeaturesPtr values = model.standardized_features(recording.observations, calibration);
  return {.held = {in_memory(source.name(), *values, epoch_seconds)}, .warnings = scope.warnings()};
}

}  // namespace dormouse::workflows
