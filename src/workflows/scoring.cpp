#include "workflows/scoring.h"

#include <algorithm>
#include <utility>

#include "config/settings.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "data/splits/split.h"
#include "features/consistency/hypnogram_checks.h"
#include "features/consistency/label_checks.h"
#include "models/import/accusleep.h"
#include "workflows/common/corrections.h"
#include "workflows/common/recording_input.h"

namespace dormouse::workflows {
namespace {

/// Moves about `fraction` of a recording's labels into its validation set.
void hold_out_validation(LabelledRecording& recording, double epoch_seconds, double fraction,
                         Random random) {
  const SplitRecording whole{.id = recording.subject,
                             .subject = recording.subject,
                             .stages = recording.labels,
                             .epoch_seconds = epoch_seconds};
  const Fold fold = training_fold({whole}, fraction, random);
  recording.validation.resize(recording.labels.size());
  for (std::size_t i = 0; i < recording.labels.size(); ++i) {
    if (fold.roles[0][i] == Role::Validation)
      std::swap(recording.labels[i], recording.validation[i]);
  }
}

}  // namespace

void refuse_two_calibrations() {
  refuse("give only one of --labels, --calibration and --standardize; auto can take --labels");
}

void note_if_all_were_labelled(const Hypnogram& scored) {
  if (scored.manual.empty() || std::ranges::count(scored.manual, false) > 0) return;
  note("Every epoch was labelled already and is kept. Add --rescore for the model's own stages");
}

Scoring::Scoring(ScoringSettings settings, std::optional<double> epoch_seconds)
    : settings_(std::move(settings)),
      options_{.min_bout_seconds = settings_.min_bout_seconds,
               .reject = settings_.reject,
               .notes_check = true} {
  if (!settings_.calibration.empty() && !settings_.standardize.empty()) refuse_two_calibrations();
  if (settings_.min_bout_seconds && !kNotNegative.holds(*settings_.min_bout_seconds)) {
    refuse("--min-bout must be 0 or more, but is {}", *settings_.min_bout_seconds);
  }
  model_ = adapted(open_model(settings_.model, epoch_seconds));
  if (settings_.calibration.empty()) return;
  if (!model_->takes_calibration()) {
    refuse("{}: this model takes no calibration. Leave out --calibration", settings_.model.name);
  }
  options_.calibration = read_calibration(settings_.calibration, model_->epoch_seconds());
  options_.calibration->is_from_file = true;
}

std::shared_ptr<const Model> Scoring::adapted(std::shared_ptr<const Model> model) const {
  if (settings_.standardize.empty()) return model;
  return std::make_shared<const Model>(
      model->with_adaptation(settings_.standardize, settings_.model.name));
}

void Scoring::check_uses_labels() const {
  if (!settings_.standardize.empty() && !model_->takes_calibration()) refuse_two_calibrations();
}

void Scoring::check_needs_no_labels(bool pool) const {
  const std::string& name = settings_.model.name;
  if (settings_.model.is_untrained() && model_->needs_labels()) {
    refuse(
        "--model {}: this is not trained yet. Give labelled epochs to fit it to with --labels "
        "FILE, or a model file from `dormouse train` or `dormouse import`",
        name);
  }
  model_->check_options(options_, name);
  if (!pool || model_->takes_calibration()) return;
  if (settings_.standardize.empty())
    refuse("{}: this model takes no calibration. Leave out --pool", name);
  refuse("--pool goes with --standardize auto alone. `dormouse calibrate` pools with labels");
}

double Scoring::preset_epoch_seconds(const RecordingSource& source) const {
  LabelOptions options = source.label_options;
  if (options.epoch_seconds) return *options.epoch_seconds;
  const bool is_table = source.holds_band_powers();
  if (const auto stated = is_table ? table_epoch_seconds(source) : std::nullopt) return *stated;
  if (options_.calibration && model_->adapts_itself() && source.labels.empty())
    return options_.calibration->epoch_seconds;
  const HeldLabels* held = options.held_as(source.labels);
  if (held != nullptr ? !held->has_times : !std::filesystem::exists(source.labels)) {
    if (is_table) {
      warn("assumed-epoch-length",
           "{}: no column of times shows the epoch length. Taking {} s; --epoch gives another",
           source.name(), kDefaultEpochSeconds);
    }
    return kDefaultEpochSeconds;
  }
  for (const Stage& stage : model_->known_stages()) options.own_stages.push_back(stage);
  const auto quiet = DiagnosticScope::quiet();  // The labels are read again, to be used.
  return read_hypnogram(source.labels, options).epoch_seconds;
}

std::shared_ptr<const Model> Scoring::model_for(const RecordingSource& source) const {
  if (!settings_.model.is_untrained()) return model_;
  return open_model(settings_.model, preset_epoch_seconds(source));
}

Stages Scoring::classes_needing_labels() const {
  return options_.calibration ? Stages() : model_->calibration_classes();
}

void Scoring::pool(const std::vector<ObservationsPtr>& animal, const RecordingSource& first) {
  std::vector<LabelledRecording> unlabelled;
  unlabelled.reserve(animal.size());
  for (const ObservationsPtr& recording : animal) unlabelled.push_back({recording});
  options_.calibration = model_for(first)->calibrate(unlabelled);
}

std::shared_ptr<const Model> Scoring::fit_preset(std::vector<LabelledRecording> recordings,
                                                 double epoch_seconds) const {
  const auto model = std::make_shared<Model>(description_of(settings_.model), epoch_seconds);
  if (model->is_ready_made()) return model;
  const Random random(settings_.seed);
  for (LabelledRecording& recording : recordings) {
    if (recording.labels.empty()) continue;
    hold_out_validation(recording, epoch_seconds, model->validation_fraction(),
                        random.stream("split"));
  }
  model->fit(recordings, {.random = random});
  return adapted(model);
}

bool Scoring::needs_fair_labels() const {
  if (model_->adapts_itself()) return false;  // It weighs corrections by itself.
  return gains_from_other_labels();
}

LabelledRecording Scoring::to_learn_from(const Recording& signal, const ObservationsPtr& recording,
                                         const Hypnogram& labels) const {
  LabelledRecording labelled{
      .observations = recording, .subject = recording->name(), .flagged = labels.flagged};
  if (needs_fair_labels()) {
    labelled.labels = labels_to_fit(signal, labels, !settings_.model.is_untrained());
  } else {
    check_labels(signal, labels.epoch_seconds, manual_stages(labels));
    labelled.labels = trusted_stages(labels);
  }
  return labelled;
}

bool Scoring::gains_from_other_labels() const {
  return (settings_.model.is_untrained() && model_->needs_labels()) ||
         (model_->takes_calibration() && !options_.calibration);
}

void Scoring::learn_from(const std::vector<LabelledRecording>& animal, double epoch_seconds) {
  fitted_ = settings_.model.is_untrained() ? fit_preset(animal, epoch_seconds) : model_;
  if (fitted_->takes_calibration() && !options_.calibration)
    options_.calibration = fitted_->calibrate(animal);
}

Hypnogram Scoring::score(const Recording& signal, const ObservationsPtr& recording,
                         double epoch_seconds, const std::optional<Hypnogram>& labels,
                         bool keep_labels) const {
  const DiagnosticScope scope(recording->name());
  const LabelledRecording labelled = labels ? to_learn_from(signal, recording, *labels)
                                            : LabelledRecording{recording, recording->name()};
  std::shared_ptr<const Model> model = fitted_;
  if (!model)
    model = settings_.model.is_untrained() ? fit_preset({labelled}, epoch_seconds) : model_;
  ScoreOptions options = options_;
  if (labels) {
    if (!options.calibration) {
      options.calibration = model->calibrate({labelled});
    } else if (model->adapts_itself()) {
      options.calibration->add_recordings(model->calibrate({labelled}));
    }
    options.manual = manual_stages(*labels);
    options.keep_manual = keep_labels;
  }
  Hypnogram scored = model->score(*recording, options);
  if (labels && keep_labels) scored.flagged = labels->flagged;
  const bool is_doubted =
      std::ranges::count(scope.warnings(), "calibration-mismatch", &Warning::code) > 0;
  if (!settings_.calibration.empty() && !is_doubted && !model->adapts_itself()) {
    check_calibrated_stages(signal, epoch_seconds, scored.stages, settings_.calibration.string());
  }
  return scored;
}

}  // namespace dormouse::workflows
