#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/adaptation/adaptation.h"
#include "models/adaptation/calibration.h"
#include "models/artifacts/artifact_detector.h"
#include "models/classifiers/classifier.h"
#include "models/model.h"
#include "models/stage_map.h"

namespace dormouse {

/// Takes a recording through features and adaptation to a classifier. A model has one pipeline, or
/// several whose results it averages. Copies share their classifier.
class Pipeline {
 public:
  /// Reads the keys `features`, `standardize`, `classifier` and `training`.
  Pipeline(Settings& settings, const Stages& classes, double epoch_seconds);

  const FeatureExtractor& extractor() const { return *extractor_; }
  const Adaptation& adaptation() const { return *adaptation_; }
  void set_adaptation(const Adaptation& stand_in) { adaptation_ = &stand_in; }
  bool adapts_itself() const { return classifier_->adapts_itself(); }
  /// Tells whether it can score as it is, and has nothing to learn from a training set.
  bool is_ready_made() const { return adapts_itself() && !classifier_->needs_labels(); }
  bool uses_mixture() const { return adaptation_->label_use() != LabelUse::None; }
  bool takes_calibration() const { return uses_mixture() || adapts_itself(); }
  const std::vector<double>& class_weights() const { return learnt_.weights; }
  const Classifier& classifier() const { return *classifier_; }
  /// Tells whether `training.labels` is `clean`, so that suspect labels are not to be learnt from.
  bool wants_clean_labels() const { return wants_clean_labels_; }
  double validation_fraction() const { return validation_fraction_; }
  /// Returns the model file that `training.start_from` names, or an empty path.
  const Path& start_file() const { return start_file_; }
  /// Takes over a trained network to fine-tune. Refuses other features or another classifier.
  void start_from(const Pipeline& other);

  /// Does the first half of training: it computes the features and standardizes them.
  TrainingSet prepare(const std::vector<LabelledRecording>& recordings, const StageMap& stages);
  /// Learns what the marked artifacts in `recordings` are like, so that `predict` finds more of
  /// them. A classifier that sees no labels also loses those from `data`, which `prepare` made.
  void learn_artifacts(const std::vector<LabelledRecording>& recordings, const StageMap& stages,
                       TrainingSet& data);
  void fit(const TrainingSet& data, const TrainingRun& run) {
    if (!is_ready_made()) classifier_->fit(data, run);
    awaits_fit_ = false;
  }

  /// Makes the part of a calibration that suits this pipeline's features and class weights.
  Calibration::Part calibration_part(Scaling scaling = {}) const;
  /// Fills in that part for one animal, from its recordings and any labels that they have.
  Calibration::Part calibrate(const std::vector<LabelledRecording>& recordings,
                              const StageMap& stages) const;
  /// Gives the classifier's input. `calibration` is read only if the pipeline takes one.
  FeaturesPtr standardized_features(const ObservationsPtr& recording, const StageMap& stages,
                                    const Calibration& calibration) const;
  /// Classifies every epoch.
  Prediction predict(const ObservationsPtr& recording, const StageMap& stages,
                     const Calibration& calibration) const;

  /// Gives the level that an animal's features should have, if its calibration or training fixes
  /// one.
  std::optional<Scaling> expected_level(const FeatureLayout& layout,
                                        const std::optional<Calibration>& calibration) const;
  /// Adapts to an animal from its calibration or else its `past`, which may have no epoch yet, and
  /// checks the two against each other. It gives nothing while there is nothing to go by.
  EpochClassifier for_live(const FeaturesPtr& past, const std::string& name, const StageMap& stages,
                           const std::optional<Calibration>& calibration) const;

  void save(Store& store) const;
  void load(const Store& store);

 private:
  /// These two return the recordings that take part in training, and fill in all of `data` but its
  /// standardization.
  std::vector<LabelledFeatures> gather_labelled(const std::vector<LabelledRecording>& recordings,
                                                const StageMap& stages, TrainingSet& data);
  std::vector<LabelledFeatures> gather_unlabelled(const std::vector<LabelledRecording>& recordings,
                                                  const StageMap& stages, TrainingSet& data);
  /// Returns a recording's features, and refuses any that differ from those of training.
  FeaturesPtr features_of(const Observations& recording) const;
  void check_layout(const FeatureLayout& found, const std::string& name) const;
  /// Finds the centre and scale of one animal.
  Scaling adapt(const std::vector<LabelledRecording>& recordings, const StageMap& stages) const;
  /// Finds the part of a calibration that was made for this pipeline, or refuses the calibration.
  const Calibration::Part& own_part(const Calibration& calibration,
                                    const FeatureLayout& layout) const;
  /// Returns the scaling in that part, and checks that it suits the recording.
  Scaling calibrated_scaling(const FeatureSource& features, const std::string& name,
                             const Calibration& calibration) const;

  Stages classes_;
  Origin origin_;
  ExtractorPtr extractor_;
  Yaml features_description_;
  TrainingStatistics learnt_;
  const Adaptation* adaptation_;
  std::shared_ptr<Classifier> classifier_;
  std::string classifier_kind_;
  bool wants_clean_labels_ = false;
  double validation_fraction_ = 0;
  Path start_file_;
  std::optional<ArtifactDetector> artifacts_;

  std::optional<FeatureLayout> layout_;  ///< It is set by training.
  std::vector<Index> class_epochs_;      ///< Training epochs of each class, where known.
  bool awaits_fit_ = false;              ///< It was prepared, but its classifier cannot answer yet.
};

/// Stores the features' names and shapes for `Pipeline::load`. Importing a network needs it too.
void save_layout(const FeatureLayout& layout, Store& store);

}  // namespace dormouse
