#include "studies/fold_work.h"

#include <algorithm>
#include <limits>
#include <map>

#include "core/error.h"
#include "core/text.h"

namespace dormouse {
namespace {

std::vector<Stage> labels_in(const LoadedDataset& data, const Fold& fold, std::size_t recording,
                             Role role) {
  return stages_in_role(data.recordings[recording].stages, fold.roles[recording], role);
}

std::vector<LabelledRecording> calibration_set(const LoadedDataset& data, const Fold& fold,
                                               const std::string& subject) {
  std::vector<LabelledRecording> set;
  for (std::size_t r = 0; r < data.recordings.size(); ++r) {
    if (data.recordings[r].subject != subject || !has_role(fold.roles[r], Role::Calibration)) {
      continue;
    }
    set.push_back({data.observations[r], subject, labels_in(data, fold, r, Role::Calibration)});
  }
  return set;
}

/// For `standardize: auto`: from the signal of all the animal's tested recordings.
ScoreOptions pooled_without_labels(const Model& model, const LoadedDataset& data, const Fold& fold,
                                   const std::string& subject) {
  std::vector<LabelledRecording> tested;
  for (std::size_t r = 0; r < data.recordings.size(); ++r) {
    if (data.recordings[r].subject != subject || !has_role(fold.roles[r], Role::Test)) continue;
    tested.push_back({data.observations[r], subject});
  }
  return {.calibration = model.calibrate_auto(tested)};
}

void withhold_untested(const std::vector<Role>& roles, Hypnogram& hypnogram) {
  constexpr float kUnknown = std::numeric_limits<float>::quiet_NaN();
  ensure(hypnogram.stages.size() == roles.size(), "a prediction for each labelled epoch");
  for (Index epoch = 0; epoch < hypnogram.epochs(); ++epoch) {
    if (roles[epoch] == Role::Test) continue;
    hypnogram.reasons.resize(roles.size());
    hypnogram.reasons[epoch] = roles[epoch] == Role::Calibration ? "calibration" : "not tested";
    hypnogram.stages[epoch] = kUnscored;
    hypnogram.confidence[epoch] = kUnknown;
    std::ranges::fill(hypnogram.probabilities.row(epoch), kUnknown);
  }
}

}  // namespace

void check_calibration(const Model& model, const std::string& model_name, const LoadedDataset& data,
                       const Fold& fold) {
  if (!model.needs_calibration()) return;
  // A stage with no weight in the mixture needs no labels. Weights that the model does not have yet
  // will be the balance of the training set.
  std::vector<double> weights = model.mixture_weights();
  if (weights.empty()) {
    weights.resize(model.classes().size());
    for (std::size_t r = 0; r < data.recordings.size(); ++r) {
      const Stages present = distinct_stages(labels_in(data, fold, r, Role::Training));
      for (const Stage& stage : model.in_own_stages(present)) {
        if (stage != kUnscored) weights[class_of(stage, model.classes())] = 1;
      }
    }
  }
  for (std::size_t r = 0; r < data.recordings.size(); ++r) {
    if (!has_role(fold.roles[r], Role::Test)) continue;
    const std::string& subject = data.recordings[r].subject;
    const auto set = calibration_set(data, fold, subject);
    std::vector<std::string> lacking;
    for (std::size_t c = 0; c < weights.size(); ++c) {
      const Stage stage = model.classes()[c];
      Index count = 0;
      for (const auto& one : set)
        count += std::ranges::count(model.in_own_stages(one.labels), stage);
      if (weights[c] > 0 && count < kMinCalibrationEpochs) lacking.push_back(stage.name());
    }
    if (lacking.empty()) continue;
    refuse(
        "{}: the model '{}' must be calibrated to each test animal, but {} has fewer than {} "
        "labelled epochs of {} to calibrate from. Label more, keep calibration.minutes above 0, or "
        "choose another `standardize`",
        data.recordings[r].id, model_name, subject, kMinCalibrationEpochs, join(lacking));
  }
}

void fit_on_fold(Model& model, const LoadedDataset& data, const Fold& fold,
                 const FitContext& context) {
  std::vector<LabelledRecording> set;
  for (std::size_t r = 0; r < data.recordings.size(); ++r) {
    if (!has_role(fold.roles[r], Role::Training) && !has_role(fold.roles[r], Role::Validation)) {
      continue;
    }
    std::vector<bool> in_training;
    for (const Role role : fold.roles[r]) in_training.push_back(role == Role::Training);
    set.push_back({data.observations[r], data.recordings[r].subject,
                   labels_in(data, fold, r, Role::Training),
                   labels_in(data, fold, r, Role::Validation), in_training});
  }
  model.fit(set, context);
}

ScoreOptions options_for_animal(const Model& model, const LoadedDataset& data, const Fold& fold,
                                const std::string& subject) {
  if (!model.needs_calibration()) return {};
  return {.calibration = model.calibrate(calibration_set(data, fold, subject))};
}

void score_test_set(const Model& model, const LoadedDataset& data, const Fold& fold,
                    const std::function<void(std::size_t, const Hypnogram&)>& receive) {
  std::map<std::string, ScoreOptions> by_subject;
  for (std::size_t r = 0; r < data.recordings.size(); ++r) {
    if (!has_role(fold.roles[r], Role::Test)) continue;
    const std::string& subject = data.recordings[r].subject;
    if (!by_subject.contains(subject)) {
      by_subject[subject] = model.takes_calibration() && !model.needs_calibration()
                                ? pooled_without_labels(model, data, fold, subject)
                                : options_for_animal(model, data, fold, subject);
    }
    Hypnogram prediction = model.score(*data.observations[r], by_subject[subject]);
    withhold_untested(fold.roles[r], prediction);
    receive(r, prediction);
  }
}

}  // namespace dormouse
