#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "config/yaml.h"
#include "core/hypnogram.h"
#include "models/labelled_recording.h"
#include "train/history.h"

namespace dormouse {

/// What a scorer asks of a study. It is known before anything is fitted.
struct ScorerNeeds {
  bool emg = false;
  bool training_labels = false;
  /// The classes of which each test animal must have labels to calibrate from, if training has
  /// them.
  Stages calibration_classes;
  /// It needs those labels even of a class that its training set lacks.
  bool has_fixed_weights = false;
  /// Fitting keeps all threads busy, as a network's does, so its tasks run one at a time.
  bool all_threads = false;
};

/// All that a scorer may know of a test animal. It never holds the label of a test epoch.
struct TestAnimal {
  std::vector<LabelledRecording> calibration;  ///< The recordings that have calibration labels.
  /// The recordings to be scored, without labels. It is empty if each is to stand by itself.
  std::vector<LabelledRecording> tested;
};

/// Scores any recording of one animal, or an excerpt of one. It is safe from several threads at
/// once.
using AnimalScorer = std::function<Hypnogram(const Observations&)>;

/// Anything that can be fitted to recordings and can then score one. A study sees nothing else of
/// the methods that it compares.
class Scorer {
 public:
  virtual ~Scorer() = default;

  /// Returns its settings with every default filled in. They describe the same scorer again.
  virtual const Yaml& description() const = 0;
  virtual ScorerNeeds needs() const = 0;
  virtual double epoch_seconds() const = 0;
  /// Lists the stages that it gives.
  virtual const Stages& classes() const = 0;
  /// Lists its classes and the further stages that it counts as one of them.
  virtual Stages known_stages() const = 0;
  /// Translates labels into its classes. Any other stage becomes Unscored.
  virtual std::vector<Stage> in_own_stages(const std::vector<Stage>& labels) const = 0;

  virtual void fit(const std::vector<LabelledRecording>& recordings, const FitContext& context) = 0;
  /// Calibrates to one animal, once it is fitted. The scorer must outlive the result.
  virtual AnimalScorer adapt_to(const TestAnimal& animal) const = 0;

  /// Tells how its training went, pass by pass, if it has passes.
  virtual std::optional<TrainingHistory> history() const { return {}; }
  /// Writes a file that `dormouse score --model` takes, if it can be stored as one.
  virtual void save(const Path& /*model_file*/) const {}
};

using ScorerPtr = std::unique_ptr<Scorer>;

/// Makes the unfitted scorer that an entry of an experiment's `models` describes. It validates the
/// entry and reads no recording, so it is cheap.
ScorerPtr make_scorer(const Yaml& description, double epoch_seconds);

}  // namespace dormouse
