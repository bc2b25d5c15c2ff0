#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "config/yaml.h"
#include "core/hypnogram.h"
#include "core/random.h"
#include "features/observations.h"
#include "models/adaptation/calibration.h"
#include "storage/store.h"
#include "train/history.h"

namespace dormouse {

inline constexpr StoreFormat kModelFormat{"model", 1};

/// A recording with the labels that a model may learn from: a stage per epoch, Unscored for the
/// epochs outside each set. An empty set has no epochs.
struct LabelledRecording {
  ObservationsPtr observations;
  std::string subject;  ///< recordings of one animal may pool their labels for calibration
  std::vector<Stage> labels;
  std::vector<Stage> validation;
  /// The epochs that a model which needs no labels may learn from, labelled or not; empty for all.
  std::vector<bool> training_epochs;
};

struct FitContext {
  Random random{0};
  /// Where networks keep checkpoints, made on demand; empty for none. The caller removes it.
  Path checkpoint_folder;
};

struct ScoreOptions {
  /// Needed when the model `needs_calibration`, unless `standardize` is given.
  std::optional<Calibration> calibration;
  /// "standard" or "auto" in place of a calibration; empty for the model's own standardization.
  std::string standardize;
  /// In place of the model's own minimum bout; 0 turns the rule off.
  std::optional<double> min_bout_seconds;
  /// Keys of a `reject` section to lay over the model's own; null for none.
  Yaml reject;
  /// A person's labels, which stay as they are in the result; empty or Unscored for none.
  std::vector<Stage> manual;
};

/// signal -> features -> standardize -> classifier -> smooth -> hypnogram.
class Model {
 public:
  /// An untrained model from a preset's name, or a map of parts with an optional `preset` beneath
  /// them. Validates everything and reads no recording, so it is cheap.
  Model(const Yaml& description, double epoch_seconds);
  Model(Model&&) noexcept;
  Model& operator=(Model&&) noexcept;
  ~Model();

  /// With the preset expanded and every default filled in. It describes the same model again.
  const Yaml& description() const;
  const Stages& classes() const;
  double epoch_seconds() const;
  bool needs_emg() const;
  bool needs_labels() const;
  /// With mixture z-scoring, but not with `standardize: auto`, which calibrates itself.
  bool needs_calibration() const;
  /// With either.
  bool takes_calibration() const;
  /// The share of a training set that it would like held out; 0 when it has no use for any.
  double validation_fraction() const;
  /// Its classes, and the stages that its `stage_map` names.
  Stages known_stages() const;
  /// The mixture weight of each class, for the first pipeline that has them; otherwise empty.
  std::vector<double> mixture_weights() const;
  /// Of its networks; 0 when it has none.
  Index parameter_count() const;

  /// Labels in the model's own terms, by its `stage_map`. Other stages become Unscored.
  std::vector<Stage> in_own_stages(const std::vector<Stage>& labels) const;

  void fit(const std::vector<LabelledRecording>& recordings, const FitContext& context);
  /// Empty unless it is a trained network.
  std::optional<TrainingHistory> history() const;

  /// From the `labels` of one animal's recordings. Refuses fewer than three epochs of a class,
  /// unless the model has `standardize: auto`.
  Calibration calibrate(const std::vector<LabelledRecording>& recordings) const;
  /// From one animal's recordings with few labels or none. Warns when it cannot be sure.
  Calibration calibrate_auto(const std::vector<LabelledRecording>& recordings) const;
  /// Refuses options that it cannot score with, as `score` does. `name` starts the message.
  void check_options(const ScoreOptions& options, const std::string& name) const;
  /// With a stage, a confidence and class probabilities for every epoch. Epochs whose signal is
  /// faulty come out Unscored, with a reason.
  Hypnogram score(const Observations& recording, const ScoreOptions& options) const;

  void save(const Path& path) const;
  static Model load(const Path& path);
  /// From the content of a model file.
  static Model load(const Store& store);

 private:
  struct Parts;
  explicit Model(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace dormouse
