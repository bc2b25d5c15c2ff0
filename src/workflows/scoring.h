#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "models/model.h"
#include "workflows/score.h"

namespace dormouse::workflows {

/// Refuses a request that says in two ways how to calibrate.
[[noreturn]] void refuse_two_calibrations();

/// Says so if a result has none of the model's own stages.
void note_if_all_were_labelled(const Hypnogram& scored);

/// The rules of scoring: how a model, a calibration and a person's labels come together. `score`
/// and the editor both go through it.
class Scoring {
 public:
  /// Opens the model and any calibration, and refuses settings that do not suit each other.
  /// `epoch_seconds` is the epoch length that the user stated, which a preset takes.
  Scoring(ScoringSettings settings, std::optional<double> epoch_seconds);

  /// Returns the model, which is still untrained if it is a preset.
  const Model& model() const { return *model_; }

  /// Refuses a `standardize` setting that would leave a person's labels without effect on the
  /// calibration.
  void check_uses_labels() const;
  /// Refuses a model that cannot score without labels, with or without `pool`.
  void check_needs_no_labels(bool pool) const;

  /// Returns the model that will read a recording. A preset takes its epoch length from the user,
  /// else from a table of band powers, and else from the labels.
  std::shared_ptr<const Model> model_for(const RecordingSource& source) const;
  /// Lists the classes that need labels before a recording can be scored.
  Stages classes_needing_labels() const;

  /// Calibrates from all these recordings of one animal together, for every later `score`.
  void pool(const std::vector<ObservationsPtr>& animal, const RecordingSource& first);

  /// Checks `labels` against `signal`, and keeps those that the model should learn from.
  LabelledRecording to_learn_from(const Recording& signal, const ObservationsPtr& recording,
                                  const Hypnogram& labels) const;
  /// Tells whether the labels of an animal's other recordings would help with one that has none.
  bool gains_from_other_labels() const;
  /// Fits a preset to these recordings of one animal, and calibrates from them, for every later
  /// `score`.
  void learn_from(const std::vector<LabelledRecording>& animal, double epoch_seconds);

  /// Checks any labels against `signal`, fits a preset, calibrates, and scores. `recording`
  /// observes that signal. `labels` may hold a model's rows beside a person's. With `keep_labels`,
  /// the person's stay as they are in the result.
  Hypnogram score(const Recording& signal, const ObservationsPtr& recording, double epoch_seconds,
                  const std::optional<Hypnogram>& labels, bool keep_labels) const;

 private:
  /// Applies the `standardize` setting.
  std::shared_ptr<const Model> adapted(std::shared_ptr<const Model> model) const;
  std::shared_ptr<const Model> fit_preset(std::vector<LabelledRecording> recordings,
                                          double epoch_seconds) const;
  /// Tells whether labels would go into fitting a preset or into a mixture, which corrections alone
  /// would mislead.
  bool needs_fair_labels() const;
  double preset_epoch_seconds(const RecordingSource& source) const;

  ScoringSettings settings_;
  std::shared_ptr<const Model> model_;   ///< It is still untrained if it is a preset.
  std::shared_ptr<const Model> fitted_;  ///< The preset as `learn_from` fitted it, or null.
  ScoreOptions options_;
};

}  // namespace dormouse::workflows
