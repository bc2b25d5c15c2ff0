#pragma once

#include <string>
#include <vector>

#include "classical/hmm/hmm.h"
#include "models/classifiers/classifier.h"

namespace dormouse {

/// What the classifiers that see no labels share. It surveys each training recording for the stages
/// that are plausibly there, warns of the others, and gives what derives from it a state for each
/// one that is, in the order Wake, NREM, REM. With no survey, k-means alone finds the states.
class UnsupervisedClassifier : public Classifier {
 public:
  explicit UnsupervisedClassifier(ClassifierSetup& setup, bool surveys = true);

  bool needs_labels() const final { return false; }
  void fit(const TrainingSet& data, const TrainingRun& run) final;
  Prediction predict(const FeatureSource& standardized, const std::string& name) const final;
  /// A Markov chain has forgotten its start after so many epochs.
  EpochReach reach() const final { return {.before = 64}; }
  void save(Store& store) const final;
  void load(const Store& store, const FeatureLayout& layout) final;

 protected:
  /// The training epochs, one recording after another.
  struct Epochs {
    std::string name;  ///< for messages
    classical::Series series;
    ClassLabels surveyed;  ///< a state for each, or `kNoClass`; with no survey, those of k-means
  };

  /// Reads the key `survey`, for the classifiers that were published without one.
  static bool wants_survey(Settings& settings);

  Index state_count() const { return std::ssize(found_); }
  /// Returns the states of SegWay's two rounds of k-means, or the surveyed states where those go
  /// plainly wrong.
  ClassLabels kmeans_states(const TrainingSet& data, const Epochs& epochs, Random random) const;

 private:
  virtual void learn(const TrainingSet& data, const Epochs& epochs, Random random) = 0;
  /// Scores a series. The columns and labels of the result are states, not classes.
  virtual Prediction apply(const classical::Series& series) const = 0;
  /// May warn of what a recording has been scored as.
  virtual void check(const std::vector<Stage>& /*scored*/, const std::string& /*name*/) const {}
  virtual void save_parameters(Store& store) const = 0;
  virtual void load_parameters(const Store& store, Index columns) = 0;

  void keep_independent_columns(const FeatureLayout& layout, Epochs& epochs);
  void warn_of_absent_stages(const std::string& name) const;

  std::string kind_;
  Origin origin_;
  Stages classes_;
  bool surveys_;
  std::vector<int> found_;  ///< rising `survey::State`s
  std::vector<Index> columns_;
  bool from_file_ = false;
};

}  // namespace dormouse
