#include "models/classifiers/first_states.h"

#include "classical/learners/learner.h"
#include "core/error.h"
#include "models/survey/stage_survey.h"

namespace dormouse {
namespace {

/// Computes another kind of features for a recording. They are not standardized, since the
/// stages are told by ratios of power, whatever the model's own features.
FeaturesPtr features_of_kind(const std::string& kind, const TrainingSet& data,
                             const TrainingRecording& recording) {
  const Settings settings(parse_yaml("kind: " + kind, {}));
  return recording.observations->features(
      *make_extractor(settings, data.extractor->epoch_seconds()));
}

/// Returns the training epochs' `segway` features: the EMG, delta over theta, and high over low.
Matrix segway_features(const TrainingSet& data) {
  // The model's own features are used where they are SegWay's, so that their settings count.
  const bool own = data.extractor->key().starts_with("{kind: segway");
  classical::Series segway;
  for (const TrainingRecording& recording : data.recordings) {
    append_usable(recording,
                  own ? *recording.features : *features_of_kind("segway", data, recording), segway);
  }
  return std::move(segway.points);
}

ClassLabels clustered(const Matrix& segway, const std::vector<int>& wanted, Random random) {
  return survey::kmeans_states(classical::select_columns(segway, {0}).values,
                               classical::select_columns(segway, {1}).values, wanted, random);
}

void check_varies(const Matrix& points, Index column, const char* what, const std::string& name) {
  if (!classical::independent_columns(classical::select_columns(points, {column})).empty()) return;
  refuse(
      "{}: the {} power is constant, and without labels the stages cannot be told apart but by it. "
      "Check the channel, or give labels to a model such as mcs",
      name, what);
}

}  // namespace

void append_usable(const TrainingRecording& recording, const FeatureSource& features,
                   classical::Series& series) {
  std::vector<bool> usable;
  for (const int label : recording.training) usable.push_back(label != kNoClass);
  Matrix& points = series.points;
  points.columns = features.layout().values_per_epoch();
  for (const Bout& run : bouts_with(usable, true)) {
    series.runs.push_back({points.rows, run.length});
    points.values.resize((points.rows + run.length) * points.columns);
    features.read(run.first, std::span(points.values).subspan(points.rows * points.columns));
    points.rows += run.length;
  }
}

ClassLabels surveyed_states_of(const TrainingSet& data, const TrainingRecording& recording,
                               Random random) {
  const FeaturesPtr features = features_of_kind("broad-bands", data, recording);
  if (features->layout().has_relative_powers()) {
    refuse(
        "{}: the table holds relative power, as each row's bands add up to about 1 or 100. Without "
        "labels, NREM is known by its rise in absolute power. Export absolute powers, or give "
        "labels to a model such as mcs",
        recording.observations->name());
  }
  classical::Series powers;
  append_usable(recording, *features, powers);
  if (powers.points.rows < survey::kMinEpochs) {
    ClassLabels unknown(powers.points.rows, kNoClass);
    return unknown;
  }
  check_varies(powers.points, 0, "delta", recording.observations->name());
  check_varies(powers.points, powers.points.columns - 1, "EMG", recording.observations->name());
  return survey::find_states(powers.points, data.extractor->epoch_seconds(), random);
}

ClassLabels kmeans_states_of(const TrainingSet& data, const std::vector<int>& wanted,
                             Random random) {
  return clustered(segway_features(data), wanted, random);
}

ClassLabels kmeans_alone(const TrainingSet& data, const std::string& name, Random random) {
  const Matrix segway = segway_features(data);
  if (segway.rows < survey::kMinEpochs) return {};
  check_varies(segway, 0, "EMG", name);
  check_varies(segway, 1, "ratio of delta to theta", name);
  return clustered(segway, {survey::Wake, survey::Nrem, survey::Rem}, random);
}

}  // namespace dormouse
