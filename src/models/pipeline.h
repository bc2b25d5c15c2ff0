#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/adaptation/adaptation.h"
#include "models/adaptation/calibration.h"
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
  bool takes_calibration() const { return adaptation_->label_use() != LabelUse::None; }
  const std::vector<double>& class_weights() const { return learnt_.weights; }
  const Classifier& classifier() const { return *classifier_; }
  double validation_fraction() const { return validation_fraction_; }
  /// `training.start_from`, or empty.
  const Path& start_file() const { return start_file_; }
  /// Refuses a pipeline of other features or another classifier.
  void start_from(const Pipeline& other);

  /// The first half of training: features, and their standardization.
  TrainingSet prepare(const std::vector<LabelledRecording>& recordings, const StageMap& stages);
  void fit(const TrainingSet& data, const TrainingRun& run) { classifier_->fit(data, run); }

  /// What a calibration for it holds besides the scaling.
  Calibration::Part calibration_part(Scaling scaling = {}) const;
  /// Finds the centre and scale of one animal, from its recordings and any labels that they have.
  Scaling adapt(const std::vector<LabelledRecording>& recordings, const StageMap& stages) const;
  /// `calibration` is read only if the pipeline takes one.
  Prediction predict(const ObservationsPtr& recording, const StageMap& stages,
                     const Calibration& calibration) const;

  void save(Store& store) const;
  void load(const Store& store);

 private:
  /// Each gives the recordings that take part, and fills in `data` but for its standardization.
  std::vector<LabelledFeatures> gather_labelled(const std::vector<LabelledRecording>& recordings,
                                                const StageMap& stages, TrainingSet& data);
  std::vector<LabelledFeatures> gather_unlabelled(const std::vector<LabelledRecording>& recordings,
                                                  TrainingSet& data);
  /// Refuses features other than those it was trained on.
  FeaturesPtr features_of(const Observations& recording) const;
  /// Finds the part of a calibration that was made for this pipeline, and checks its gain.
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
  double validation_fraction_ = 0;
  Path start_file_;

  std::optional<FeatureLayout> layout_;  ///< once trained
  std::vector<Index> class_epochs_;      ///< that it has learnt from; empty when unknown
};

/// What `Pipeline::load` reads besides the classifier, for networks that were trained elsewhere.
void save_layout(const FeatureLayout& layout, Store& store);

}  // namespace dormouse
