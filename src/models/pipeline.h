#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/adaptation/calibration.h"
#include "models/adaptation/standardizer.h"
#include "models/classifiers/classifier.h"
#include "models/model.h"
#include "models/stage_map.h"

namespace dormouse {

/// features -> standardize -> classifier. A model has one, or several whose results it averages.
class Pipeline {
 public:
  /// Reads the keys `features`, `standardize`, `classifier` and `training`.
  Pipeline(Settings& settings, const Stages& classes, double epoch_seconds);

  const FeatureExtractor& extractor() const { return *extractor_; }
  const Standardizer& standardizer() const { return standardizer_; }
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
  /// `automatic` does with few labels or none, as it always does under `standardize: auto`.
  Calibration::Part calibrate(const std::vector<LabelledRecording>& recordings,
                              const StageMap& stages, bool automatic) const;
  Prediction predict(const Observations& recording, const ScoreOptions& options) const;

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
  Scaling scaling_for(const FeatureSource& features, const std::string& name,
                      const ScoreOptions& options) const;
  /// Fills the gaps in the labels with the stages that a survey of the recording finds.
  void add_surveyed_labels(const Observations& recording, ClassLabels& labels) const;

  Stages classes_;
  Origin origin_;
  ExtractorPtr extractor_;
  Yaml features_description_;
  Standardizer standardizer_;
  ClassifierPtr classifier_;
  std::string classifier_kind_;
  double validation_fraction_ = 0;
  Path start_file_;

  std::optional<FeatureLayout> layout_;  ///< once trained
  std::vector<Index> class_epochs_;      ///< that it has learnt from; empty when unknown
};

/// What `Pipeline::load` reads besides the classifier, for networks that were trained elsewhere.
void save_layout(const FeatureLayout& layout, Store& store);

}  // namespace dormouse
