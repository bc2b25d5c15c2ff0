// Building, applying and storing a pipeline. Its training is in pipeline_training.cpp.
#include "models/pipeline.h"

#include <algorithm>
#include <numeric>

#include "core/error.h"
#include "core/text.h"
#include "models/adaptation/gain_checks.h"
#include "models/artifacts/marked_epochs.h"
#include "models/classifiers/registry.h"

namespace dormouse {
namespace {

std::vector<std::string> column_names(const FeatureLayout& layout) {
  std::vector<std::string> names;
  names.reserve(layout.columns.size());
  for (const FeatureColumn& column : layout.columns) names.push_back(column.name);
  return names;
}

/// Reads only the features' names and shapes, which is all that a trained pipeline checks.
FeatureLayout load_layout(const Store& store) {
  constexpr Index kMaxFramesPerEpoch = 1 << 24;  // More can only come of a damaged file.
  FeatureLayout layout{.frames_per_epoch = store.integer("frames_per_epoch"),
                       .image_channels = store.integer("image_channels")};
  for (const std::string& name : split(store.text("columns"), '\n'))
    layout.columns.push_back({name});
  const auto& image_columns = store.integers("image_columns");
  layout.image_columns.assign(image_columns.begin(), image_columns.end());
  store.check(layout.frames_per_epoch > 0 && layout.frames_per_epoch < kMaxFramesPerEpoch &&
                  layout.image_channels > 0,
              "its features have an impossible shape");
  return layout;
}

/// Gives a probability of 0 to each class that had no training epochs, and rescales the others.
void drop_unlearnt(const std::vector<Index>& class_epochs, Matrix& probabilities) {
  if (std::ranges::count(class_epochs, 0) == 0) return;
  for (Index epoch = 0; epoch < probabilities.rows; ++epoch) {
    const auto row = probabilities.row(epoch);
    for (std::size_t c = 0; c < row.size(); ++c) {
      row[c] = class_epochs[c] > 0 ? std::max(row[c], 1e-30F) : 0;
    }
    const float total = std::accumulate(row.begin(), row.end(), 0.0F);
    for (float& probability : row) probability /= total;
  }
}

}  // namespace

Pipeline::Pipeline(Settings& settings, const Stages& classes, double epoch_seconds)
    : classes_(classes),
      origin_(settings.origin()),
      extractor_(make_extractor(settings.part("features"), epoch_seconds)),
      features_description_(settings.part("features").resolved()),
      learnt_{.classes = classes},
      adaptation_(&read_adaptation(settings.part("standardize"), learnt_)) {
  Settings classifier = settings.part("classifier");
  Settings training = settings.section("training");
  classifier_ = make_classifier({classifier, training, classes, extractor_});
  classifier_kind_ = classifier.resolved().find("kind")->text;
  if (adapts_itself()) {
    if (settings.part("standardize").resolved().find("kind")->text != "none") {
      settings.fail(
          "standardize",
          fmt::format("must be none, as {} adapts to each animal by itself", classifier_kind_));
    }
    learnt_.learn_weights(std::vector<Index>(classes.size(), 1));
  }
  if (!classifier_->needs_labels() && uses_mixture()) {
    settings.fail("standardize",
                  fmt::format("cannot be mixture or auto: that needs labels, and {} sees none",
                              classifier_kind_));
  }
  // This key stays out of a description that does not give it, so that stored checkpoints and
  // results still belong to it.
  if (classifier_->needs_labels() && training.has("labels")) {
    wants_clean_labels_ = training.choice("labels", {}, {"all", "clean"}) == "clean";
  }
  if (!classifier_->is_network()) return;
  validation_fraction_ = training.number("validation_fraction", 0.15, {.low = 0, .high = 0.5});
  if (training.has("start_from")) start_file_ = training.path("start_from");
}

FeaturesPtr Pipeline::features_of(const Observations& recording) const {
  FeaturesPtr features = recording.features(*extractor_);
  check_layout(features->layout(), recording.name());
  return features;
}

void Pipeline::check_layout(const FeatureLayout& found, const std::string& name) const {
  if (!layout_) return;
  const auto names = column_names(found);
  const auto expected = column_names(*layout_);
  if (names != expected || found.frames_per_epoch != layout_->frames_per_epoch ||
      found.image_columns.size() != layout_->image_columns.size() ||
      found.image_channels != layout_->image_channels) {
    const auto [has, wanted] = std::ranges::mismatch(names, expected);
    refuse(
        "{}: its features are not those that the model learns from ('{}' in place of '{}'). "
        "Recordings must be of one kind, and sampled fast enough for the same bands",
        name, has == names.end() ? "nothing" : *has,
        wanted == expected.end() ? "nothing" : *wanted);
  }
}

Calibration::Part Pipeline::calibration_part(Scaling scaling) const {
  return {features_description_, classes_, learnt_.weights, std::move(scaling)};
}

Scaling Pipeline::adapt(const std::vector<LabelledRecording>& recordings,
                        const StageMap& stages) const {
  ensure(!recordings.empty(), "a recording to adapt to");
  Animal animal{.extractor = *extractor_, .stages = stages};
  if (!awaits_fit_) {
    animal.classify = [this](const FeatureSource& features, const std::string& name) {
      return classifier_->predict(features, name).probabilities;
    };
  }
  for (const LabelledRecording& recording : recordings) {
    FeaturesPtr features = features_of(*recording.observations);
    features = without_artifacts(features, marked_epochs(recording, stages, features->epochs()));
    animal.recordings.push_back({recording.observations->name(), recording.subject, features,
                                 stages.class_labels(recording.labels, features->epochs())});
    animal.signals.push_back(recording.observations.get());
  }
  return adaptation_->estimate(animal, learnt_);
}

Calibration::Part Pipeline::calibrate(const std::vector<LabelledRecording>& recordings,
                                      const StageMap& stages) const {
  if (!adapts_itself()) return calibration_part(adapt(recordings, stages));
  Calibration::Part part = calibration_part();
  for (const LabelledRecording& recording : recordings) {
    const FeaturesPtr features = features_of(*recording.observations);
    part.recordings.push_back({recording.observations->name(), recording.subject, features,
                               stages.class_labels(recording.labels, features->epochs())});
  }
  return part;
}

const Calibration::Part& Pipeline::own_part(const Calibration& calibration,
                                            const FeatureLayout& layout) const {
  const Calibration::Part wanted = calibration_part();
  for (const Calibration::Part& part : calibration.parts) {
    const bool fits = adapts_itself() ? !part.recordings.empty() && part.classes == classes_
                                      : part.scaling.centre.size() == layout.columns.size();
    if (fits && part.serves_as(wanted) &&
        same_epoch_length(calibration.epoch_seconds, extractor_->epoch_seconds())) {
      return part;
    }
  }
  refuse(
      "{}: this calibration was made for a model with other features, class weights or epochs. "
      "Make one for this model with `dormouse calibrate`",
      calibration.source);
}

Scaling Pipeline::calibrated_scaling(const FeatureSource& features, const std::string& name,
                                     const Calibration& calibration) const {
  const Calibration::Part& part = own_part(calibration, features.layout());
  if (part.blank_columns && *part.blank_columns != features.layout().blank_columns) {
    refuse(
        "{}: by its number of rows, this calibration was made at another sampling rate than that "
        "of {}. Check the rate, or calibrate on this animal's labels with --labels",
        calibration.source, name);
  }
  check_calibration(features, name, part.scaling, calibration.source, calibration.is_from_file);
  return part.scaling;
}

FeaturesPtr Pipeline::standardized_features(const ObservationsPtr& recording,
                                            const StageMap& stages,
                                            const Calibration& calibration) const {
  FeaturesPtr features = features_of(*recording);
  if (adapts_itself()) return features;
  return standardized(features, takes_calibration()
                                    ? calibrated_scaling(*features, recording->name(), calibration)
                                    : adapt({{recording}}, stages));
}

Prediction Pipeline::predict(const ObservationsPtr& recording, const StageMap& stages,
                             const Calibration& calibration) const {
  ensure(layout_ || adapts_itself(), "a trained model");
  const FeaturesPtr scaled = standardized_features(recording, stages, calibration);
  if (adapts_itself()) {
    return classifier_->predict_for_animal(*scaled, recording->name(),
                                           own_part(calibration, scaled->layout()).recordings);
  }
  std::vector<bool> artifacts = artifacts_ ? artifacts_->find(*scaled) : std::vector<bool>();
  Prediction prediction =
      classifier_->predict(*without_artifacts(scaled, artifacts), recording->name());
  prediction.artifacts = std::move(artifacts);
  drop_unlearnt(class_epochs_, prediction.probabilities);
  return prediction;
}

std::optional<Scaling> Pipeline::expected_level(
    const FeatureLayout& layout, const std::optional<Calibration>& calibration) const {
  if (!takes_calibration()) return adaptation_->follows_balance() ? std::nullopt : learnt_.level;
  if (!calibration) return {};
  const Calibration::Part& part = own_part(*calibration, layout);
  if (!adapts_itself()) return part.scaling;
  for (const LabelledFeatures& known : part.recordings) {
    if (known.features->layout().columns.size() == layout.columns.size())
      return standard_scaling(*known.features);
  }
  return {};
}

EpochClassifier Pipeline::for_live(const FeaturesPtr& past, const std::string& name,
                                   const StageMap& stages,
                                   const std::optional<Calibration>& calibration) const {
  const FeatureLayout& layout = past->layout();
  check_layout(layout, name);
  if (adapts_itself()) {
    return classifier_->for_live(
        *past, name,
        calibration ? own_part(*calibration, layout).recordings : std::vector<LabelledFeatures>());
  }
  const bool has_past = std::ranges::count(past->faults(), Fault::None) > 0;
  Scaling scaling = identity_scaling(std::ssize(layout.columns));
  if (calibration && takes_calibration()) {
    scaling = has_past ? calibrated_scaling(*past, name, *calibration)
                       : own_part(*calibration, layout).scaling;
  } else if (has_past) {
    const LabelledFeatures own{name, name, past, ClassLabels(past->epochs(), kNoClass)};
    scaling = adaptation_->estimate({{own}, {}, *extractor_, stages}, learnt_);
  } else if (adaptation_->follows_balance()) {
    return {};
  }
  return [this, scaling, classify = classifier_->for_live(*past, name, {})](
             const FeaturesPtr& recent, Index epoch) {
    const FeaturesPtr scaled = standardized(recent, scaling);
    const std::vector<bool> artifacts =
        artifacts_ ? artifacts_->find(*scaled) : std::vector<bool>();
    Prediction prediction = classify(without_artifacts(scaled, artifacts), epoch);
    prediction.artifacts = {!artifacts.empty() && artifacts[epoch]};
    drop_unlearnt(class_epochs_, prediction.probabilities);
    return prediction;
  };
}

void Pipeline::save(Store& store) const {
  ensure(layout_ || adapts_itself(), "a trained model");
  classifier_->save(store.add_group("classifier"));
  if (!layout_) return;
  save_layout(*layout_, store.add_group("features"));
  learnt_.save(store.add_group("standardize"));
  if (artifacts_) artifacts_->save(store.add_group("artifacts"));
  if (!class_epochs_.empty()) store.put_integers("class_epochs", class_epochs_);
}

void Pipeline::load(const Store& store) {
  if (adapts_itself()) {
    classifier_->load(store.group("classifier"), {});
    return;
  }
  layout_ = load_layout(store.group("features"));
  learnt_.load(store.group("standardize"), std::ssize(layout_->columns));
  classifier_->load(store.group("classifier"), *layout_);
  if (store.has("artifacts")) artifacts_ = ArtifactDetector::load(store.group("artifacts"));
  if (!store.has("class_epochs")) return;
  class_epochs_ = store.integers("class_epochs", std::ssize(classes_));
  store.check(std::ranges::max(class_epochs_) > 0, "it has learnt no stage");
}

void save_layout(const FeatureLayout& layout, Store& store) {
  store.put_text("columns", join(column_names(layout), "\n"));
  store.put_integer("frames_per_epoch", layout.frames_per_epoch);
  store.put_integers("image_columns", {layout.image_columns.begin(), layout.image_columns.end()});
  store.put_integer("image_channels", layout.image_channels);
}

}  // namespace dormouse
