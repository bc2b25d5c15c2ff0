#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "config/settings.h"
#include "models/adaptation/animal.h"
#include "storage/store.h"
#include "train/engine.h"
#include "train/examples.h"
#include "train/history.h"

namespace dormouse {

/// What a classifier is built from. It reads its own keys, and so makes them valid.
struct ClassifierSetup {
  Settings settings;  ///< the `classifier` part
  Settings training;  ///< the `training` section
  Stages classes;
  ExtractorPtr extractor;
};

struct Prediction {
  Matrix probabilities;  ///< epochs x classes
  ClassLabels labels;    ///< only from a classifier whose choice is not simply the likeliest class
  /// The epochs that are like the marked artifacts of the training set. A pipeline fills this in.
  std::vector<bool> artifacts;
  std::string check;  ///< what a classifier that checks its own result found, as a sentence
};

/// How many epochs around one its answer depends on.
struct EpochReach {
  Index before = 0;
  Index after = 0;
};

/// Answers for one of some recent epochs, in a prediction of one row.
using EpochClassifier = std::function<Prediction(const FeaturesPtr& recent, Index epoch)>;

/// Turns standardized features into class probabilities. A new one needs a file with a factory, a
/// line in registry.cpp and a preset in configs/.
class Classifier {
 public:
  virtual ~Classifier() = default;

  /// Networks use validation data, train on all threads by themselves, and can be fine-tuned.
  virtual bool is_network() const { return false; }

  /// When false, `fit` sees no label: `training` is 0 for each epoch that it may learn from.
  virtual bool needs_labels() const { return true; }

  /// Such a classifier comes trained, and takes features of any gain and any layout as they are. It
  /// is fitted only if it `needs_labels`, and is asked through `predict_for_animal`.
  virtual bool adapts_itself() const { return false; }

  /// Counts the parameters of a network.
  virtual Index parameter_count() const { return 0; }
  /// Returns the `classifier` of the kind `network` that its own kind is short for, or null.
  virtual Yaml as_network() const { return {}; }
  /// Makes a network's `fit` begin from the weights of another of its kind.
  virtual void start_from(const Classifier& /*other*/) {}

  virtual void fit(const TrainingSet& data, const TrainingRun& run) = 0;
  /// `name` is the recording's, for warnings.
  virtual Prediction predict(const FeatureSource& standardized, const std::string& name) const = 0;
  /// `animal` holds the recordings of this animal that are known, with any labels. The one to score
  /// may be among them.
  virtual Prediction predict_for_animal(const FeatureSource& features, const std::string& name,
                                        const std::vector<LabelledFeatures>& /*animal*/) const {
    return predict(features, name);
  }

  /// Says which epochs it needs in order to score one live.
  virtual EpochReach reach() const { return {}; }
  /// Gets ready to score the epochs that follow `past`, which may have none. Only a classifier that
  /// `adapts_itself` reads the arguments, and may give nothing. It must outlive the result.
  virtual EpochClassifier for_live(const FeatureSource& past, const std::string& name,
                                   const std::vector<LabelledFeatures>& animal) const;

  virtual std::optional<TrainingHistory> history() const { return {}; }

  virtual void save(Store& store) const = 0;
  /// Refuses parameters that do not fit its settings or `layout`.
  virtual void load(const Store& store, const FeatureLayout& layout) = 0;
};

using ClassifierPtr = std::unique_ptr<Classifier>;

}  // namespace dormouse
