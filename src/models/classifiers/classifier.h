#pragma once

#include <memory>
#include <optional>
#include <string>

#include "config/settings.h"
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
};

/// Turns standardized features into class probabilities. A new one needs a file with a factory, a
/// line in registry.cpp and a preset in configs/.
class Classifier {
 public:
  virtual ~Classifier() = default;

  /// Networks use validation data, train on all threads by themselves, and can be fine-tuned.
  virtual bool is_network() const { return false; }

  /// When false, `fit` sees no label: `training` is 0 for each epoch that it may learn from.
  virtual bool needs_labels() const { return true; }

  virtual void fit(const TrainingSet& data, const TrainingRun& run) = 0;
  /// `name` is the recording's, for warnings.
  virtual Prediction predict(const FeatureSource& standardized, const std::string& name) const = 0;
  virtual std::optional<TrainingHistory> history() const { return {}; }

  virtual void save(Store& store) const = 0;
  /// Refuses parameters that do not fit its settings or `layout`.
  virtual void load(const Store& store, const FeatureLayout& layout) = 0;
};

using ClassifierPtr = std::unique_ptr<Classifier>;

}  // namespace dormouse
