#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <span>
#include "config/yaml.h"
#include "core/error.h"
#include "core/hypnogram.h"
#include "data/dataset.h"
#include "models/labelled_recording.h"
#include "train/history.h"

namespace dormouse {

/// What a scorer asks of a study. It is known before anything is fitted.
struct ScorerNeeds {
  bool emg = false;
  bool can_lack_emg = false;  ///< It does without that EMG where a file has none.
  bool training_labels = false;
  /// The classes of which each test animal must have labels to calibrate from, if training has
  /// them.
  Stages calibration_classes;
  /// It needs those labels even of a class that its training set lacks.
  bool has_fixed_weights = false;
  /// Fitting keeps all threads busy, as a network's does, so its tasks run one at a time.
  bool all_threads = false;
  /// It reads more than one row of features for each epoch.
  bool signal = false;
  /// It is false where the answers were made beforehand, so that no changed recording can be
  /// scored.
  bool recordings = true;
  /// It can do without a training set.
  bool may_go_untrained = false;
};

/// What a scorer brings to an experiment from outside it.
struct Background {
  std::string kind = "pipeline";  ///< Or file, predictions or command.
  /// It learns only from what the experiment gives it, as far as can be told.
  bool training_is_seen = true;
  std::vector<LearntRecording> learnt;  ///< What it is known to have learnt from before.
  std::vector<Path> files;              ///< Their content decides its results.
};

/// All that a scorer may know of the trial that it is fitted in.
struct TrialContext {
  FitContext fit;
  std::string fold;  ///< As folds.tsv names it.
  std::uint64_t seed = 0;
  /// The dataset's recordings, for placing answers that come as files.
  std::span<const DatasetRecording> sources;
};

/// An outside program crashed, ran out of time or gave no usable answer. Unlike a model's refusal
/// of a recording, this is never a result.
class ProgramFailure : public InputError {
 public:
  using InputError::InputError;
};

/// All that a scorer may know of a test animal. It never holds the label of a test epoch.
struct TestAnimal {
  std::string subject;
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
  virtual Background background() const = 0;
  /// Names the file that holds its answer for a recording, if its answers were made beforehand.
  virtual Path answer_file(const std::string& /*fold*/,
                           const DatasetRecording& /*recording*/) const {
    return {};
  }
  virtual double epoch_seconds() const = 0;
  /// Lists the stages that it gives.
  virtual const Stages& classes() const = 0;
  /// Lists its classes and the further stages that it counts as one of them.
  virtual Stages known_stages() const = 0;
  /// Translates labels into its classes. Any other stage becomes Unscored.
  virtual std::vector<Stage> in_own_stages(const std::vector<Stage>& labels) const = 0;

  virtual void fit(const std::vector<LabelledRecording>& recordings,
                   const TrialContext& context) = 0;
  /// Calibrates to one animal, once it is fitted. The scorer must outlive the result.
  virtual AnimalScorer adapt_to(const TestAnimal& animal) const = 0;

  /// If it scores as it would live, this counts the epochs that each answer waits for.
  virtual std::optional<Index> live_delay() const { return {}; }
  /// Tells how its training went, pass by pass, if it has passes.
  virtual std::optional<TrainingHistory> history() const { return {}; }
  /// Writes a file that `dormouse score --model` takes, if it can be stored as one.
  virtual void save(const Path& /*model_file*/) const {}
};

using ScorerPtr = std::unique_ptr<Scorer>;

/// Makes the unfitted scorer that an entry of an experiment's `models` describes. It validates the
/// entry and reads no recording, so it is cheap.
ScorerPtr make_scorer(const Yaml& description, double epoch_seconds);

/// Tells whether a key that a sweep or `--set` gives to every model is meant for this entry.
bool takes_key(const Yaml& entry, const std::string& dotted_key);

}  // namespace dormouse
