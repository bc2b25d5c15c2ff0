#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "config/yaml.h"
#include "core/hypnogram.h"
#include "models/adaptation/calibration.h"
#include "models/labelled_recording.h"
#include "models/verdict.h"
#include "storage/store.h"
#include "train/examples.h"
#include "train/history.h"

namespace dormouse {

inline constexpr StoreFormat kModelFormat{"model", 2};

struct ScoreOptions {
  /// A model that `needs_calibration` must be given one. Others find their own.
  std::optional<Calibration> calibration;
  /// Replaces the model's own minimum bout. A value of 0 turns the rule off.
  std::optional<double> min_bout_seconds;
  /// Holds keys to lay over the model's own `reject` section, or is null.
  Yaml reject;
  /// A person's labels: a stage for each epoch, or none at all.
  std::vector<Stage> manual;
  bool keep_manual = true;   ///< They stay as they are in the result.
  bool notes_check = false;  ///< A model that checks its own result says what it found.
};

/// A whole scorer: signal -> features -> adapt to the animal -> classifier -> decode -> hypnogram.
class Model {
 public:
  /// Makes an untrained model from a preset's name, or a map of parts with an optional `preset`
  /// beneath them. Validates everything and reads no recording, so it is cheap.
  Model(const Yaml& description, double epoch_seconds);
  Model(Model&&) noexcept;
  Model& operator=(Model&&) noexcept;
  ~Model();

  /// Returns the description with its preset expanded and every default filled in.
  const Yaml& description() const;
  const Stages& classes() const;
  double epoch_seconds() const;
  bool needs_emg() const;
  /// Tells whether it scores without the EMG that it `needs`, with a warning, if there is none.
  bool can_lack_emg() const;
  bool needs_labels() const;
  /// Tells whether it scores with no `fit`, as `general` does unless it is to be fine-tuned.
  bool is_ready_made() const;
  /// Tells whether it learns from an animal's labels as they are, however few or unfair.
  bool adapts_itself() const;
  bool has_network() const;
  /// Tells whether it has the bias of standard z-scoring, towards its training set's balance.
  bool follows_balance() const;
  /// Tells whether each new animal must be calibrated from labels before it can be scored.
  bool needs_calibration() const;
  /// Tells whether the model uses a calibration at all, be it from labels or from the signal alone.
  bool takes_calibration() const;
  /// Returns the share of a training set to hold out, or 0 if the model has no use for any.
  double validation_fraction() const;
  /// Lists the classes, and the stages that its `stage_map` names.
  Stages known_stages() const;
  /// Lists the classes that a calibration needs labels of, as far as that is known before training.
  Stages calibration_classes() const;
  /// Returns each class's mixture weight in the first pipeline that has them, or else nothing.
  std::vector<double> mixture_weights() const;
  /// Counts the parameters of the model's networks, which gives 0 when it has none.
  Index parameter_count() const;

  /// Returns its `classifier` written out as layers if that is a published network, or else null.
  Yaml as_network() const;

  /// Turns labels into the model's classes by its `stage_map`. Other stages become Unscored.
  std::vector<Stage> in_own_stages(const std::vector<Stage>& labels) const;

  void fit(const std::vector<LabelledRecording>& recordings, const FitContext& context);
  /// Returns the course of training, or nothing unless the model holds a trained network.
  std::optional<TrainingHistory> history() const;
  /// Lists what it learnt from, before any fine-tuning too. An imported model's list is empty.
  const std::vector<LearntRecording>& learnt_recordings() const;

  /// Says how it did on held-out labels. Only `dormouse train` gives it one.
  const std::optional<Verdict>& verdict() const;
  void set_verdict(Verdict verdict);

  /// Does the first half of `fit`: it learns how to standardize, and leaves the classifier as it
  /// is. Returns the features, as the first classifier would see them, of the recordings that take
  /// part.
  TrainingSet fit_features(const std::vector<LabelledRecording>& recordings);
  /// Gives a recording's features as the first classifier sees them.
  FeaturesPtr standardized_features(const ObservationsPtr& recording,
                                    const Calibration& calibration) const;

  /// Returns this model with another kind of adaptation, "standard" or "auto", for scoring. The two
  /// share what was trained. Refuses a kind that does not suit, in a message that `name` starts.
  Model with_adaptation(const std::string& kind, const std::string& name) const;
  /// Finds the centre and scale of one animal from its recordings and their `labels`. A model that
  /// `needs_calibration` refuses too few labels, and any other warns when it cannot be sure.
  Calibration calibrate(const std::vector<LabelledRecording>& recordings) const;
  /// Refuses options that it cannot score with, as `score` does. `name` starts the message.
  void check_options(const ScoreOptions& options, const std::string& name) const;
  /// Gives every epoch a stage, a confidence and class probabilities. Epochs whose signal is
  /// faulty come out Unscored, with a reason.
  Hypnogram score(const Observations& recording, const ScoreOptions& options) const;

  void save(const Path& path) const;
  static Model load(const Path& path);
  /// Builds the model from the content of a model file.
  static Model load(const Store& store);

 private:
  friend class LiveModel;
  struct Parts;
  explicit Model(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace dormouse
