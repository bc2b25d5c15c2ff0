#include "models/classifiers/unsupervised.h"

#include <algorithm>

#include "classical/learners/learner.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "models/classifiers/first_states.h"
#include "models/classifiers/learner_classifier.h"
#include "models/survey/stage_survey.h"

namespace dormouse {
namespace {

using survey::kStages;

}  // namespace

UnsupervisedClassifier::UnsupervisedClassifier(ClassifierSetup& setup, bool surveys)
    : kind_(setup.settings.resolved().find("kind")->text),
      origin_(setup.settings.origin()),
      classes_(setup.classes),
      surveys_(surveys) {
  if (classes_.size() != kStages.size() || !std::ranges::is_permutation(classes_, kStages)) {
    refuse("{}: {} sees no labels, and finds Wake, NREM and REM alone. Leave out `stages`",
           origin_.describe(), kind_);
  }
  if (!setup.extractor->needs_emg()) {
    refuse("{}: {} tells Wake from sleep by the EMG. Leave out `emg: false`", origin_.describe(),
           kind_);
  }
}

bool UnsupervisedClassifier::wants_survey(Settings& settings) {
  // The default is not recorded, so that a version without this key still opens such a model.
  return !settings.has("survey") || settings.flag("survey", true);
}

void UnsupervisedClassifier::fit(const TrainingSet& data, const TrainingRun& run) {
  const FeatureLayout& layout = data.recordings.front().features->layout();
  check_one_frame(layout, kind_, origin_);
  Epochs epochs{.name = data.recordings.size() == 1 ? data.recordings[0].observations->name()
                                                    : "the training set"};
  for (const TrainingRecording& recording : data.recordings) {
    append_usable(recording, *recording.features, epochs.series);
    if (!surveys_) continue;
    const ClassLabels states = surveyed_states_of(data, recording, run.random.stream("survey"));
    epochs.surveyed.insert(epochs.surveyed.end(), states.begin(), states.end());
  }
  if (!surveys_) epochs.surveyed = kmeans_alone(data, epochs.name, run.random.stream("learn"));
  found_.clear();
  for (int state = 0; state < survey::StateCount; ++state) {
    if (std::ranges::count(epochs.surveyed, state) > 0) found_.push_back(state);
  }
  if (found_.empty()) {
    refuse(
        "{}: {} needs a recording with at least {} usable epochs to find the stages in, and works "
        "best on several hours. Give a longer one, or a model that `dormouse train` made from one",
        epochs.name, kind_, survey::kMinEpochs);
  }
  epochs.surveyed = survey::positions_in(found_, std::move(epochs.surveyed));
  warn_of_absent_stages(epochs.name);
  const double minutes = epochs.series.points.rows * data.extractor->epoch_seconds() / 60;
  constexpr double kMinReliableMinutes = 60;  // A shorter recording often lacks a stage.
  if (minutes < kMinReliableMinutes) {
    warn(
        "short-recording",
        "{}: {:.0f} minutes are few to find the stages in. Check the result, or give several hours",
        epochs.name, minutes);
  }
  keep_independent_columns(layout, epochs);
  learn(data, epochs, run.random.stream("learn"));
}

void UnsupervisedClassifier::warn_of_absent_stages(const std::string& name) const {
  const auto has = [&](int state) { return std::ranges::count(found_, state) > 0; };
  const char* advice =
      "If that is wrong, check the channels, or give labels to a model such as mcs";
  if (found_ == std::vector<int>{survey::Wake}) {
    warn("stage-not-found", "{}: no sleep was found, so every epoch is scored Wake. {}", name,
         advice);
  } else if (!has(survey::Wake) || !has(survey::Rem)) {
    warn("stage-not-found", "{}: no {} was found, so no epoch is scored so. {}", name,
         has(survey::Wake)  ? "REM"
         : has(survey::Rem) ? "Wake"
                            : "Wake or REM",
         advice);
  }
}

void UnsupervisedClassifier::keep_independent_columns(const FeatureLayout& layout, Epochs& epochs) {
  Matrix& points = epochs.series.points;
  columns_ = classical::independent_columns(points);
  if (columns_.empty()) refuse("{}: every feature is constant. Check the channels", epochs.name);
  std::vector<std::string> dropped;
  for (Index j = 0; j < points.columns; ++j) {
    if (std::ranges::count(columns_, j) == 0) dropped.push_back("'" + layout.columns[j].name + "'");
  }
  if (dropped.empty()) return;
  warn("constant-features", "{}: left out, as constant or as following from other features: {}",
       epochs.name, join(dropped));
  points = classical::select_columns(points, columns_);
}

ClassLabels UnsupervisedClassifier::kmeans_states(const TrainingSet& data, const Epochs& epochs,
                                                  Random random) const {
  if (!surveys_ || state_count() == 1) return epochs.surveyed;
  ClassLabels states = survey::positions_in(found_, kmeans_states_of(data, found_, random));
  // k-means halves the commoner of Wake and sleep when the other is rare.
  const auto awake = [&](int state) { return found_[state] == survey::Wake; };
  std::vector<Index> support(state_count());
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (epochs.surveyed[i] == kNoClass) continue;
    support[states[i]] += awake(states[i]) == awake(epochs.surveyed[i]) ? 1 : -1;
  }
  if (std::ranges::min(support) > 0) return states;
  warn("clustering-failed",
       "{}: k-means does not part Wake from sleep here, so {} starts as robust-hmm does",
       epochs.name, kind_);
  return epochs.surveyed;
}

Prediction UnsupervisedClassifier::predict(const FeatureSource& standardized,
                                           const std::string& name) const {
  if (from_file_ && state_count() < survey::StateCount) {
    warn("stage-not-learnt",
         "{}: the model was fitted to recordings that lack a stage, which it never gives", name);
  }
  std::vector<bool> usable;
  for (const Fault fault : standardized.faults()) usable.push_back(fault == Fault::None);
  Prediction in_states = apply(
      {classical::select_columns(read_all(standardized), columns_), bouts_with(usable, true)});

  Prediction prediction{Matrix(standardized.epochs(), std::ssize(classes_)),
                        std::move(in_states.labels)};
  std::vector<int> class_of_state;
  class_of_state.reserve(found_.size());
  for (const int state : found_) class_of_state.push_back(class_of(kStages[state], classes_));
  for (int& label : prediction.labels) label = class_of_state[label];
  for (Index epoch = 0; epoch < standardized.epochs(); ++epoch) {
    for (Index s = 0; s < state_count(); ++s) {
      prediction.probabilities(epoch, class_of_state[s]) = in_states.probabilities(epoch, s);
    }
  }
  std::vector<Stage> scored(standardized.epochs(), kUnscored);
  for (Index epoch = 0; epoch < standardized.epochs(); ++epoch) {
    if (usable[epoch]) scored[epoch] = classes_[argmax(prediction.probabilities.row(epoch))];
  }
  check(scored, name);
  return prediction;
}

void UnsupervisedClassifier::save(Store& store) const {
  store.put_integers("states", {found_.begin(), found_.end()});
  store.put_integers("columns", columns_);
  save_parameters(store.add_group("parameters"));
}

void UnsupervisedClassifier::load(const Store& store, const FeatureLayout& layout) {
  store.check(layout.frames_per_epoch == 1, "its classifier does not fit its features");
  const std::vector<Index> states = classical::load_subset(store, "states", survey::StateCount, 1);
  found_.assign(states.begin(), states.end());
  columns_ = classical::load_subset(store, "columns", layout.values_per_epoch(), 1);
  load_parameters(store.group("parameters"), std::ssize(columns_));
  from_file_ = true;
}

}  // namespace dormouse
