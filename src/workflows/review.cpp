#include "workflows/review.h"

#include <algorithm>
#include <cmath>
#include <set>
#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "features/quality/signal_quality.h"
#include "features/quality/sound_leads.h"
#include "io/labels/review_edits.h"
#include "io/labels/suspects_file.h"
#include "workflows/editing/working_file.h"
#include "workflows/scoring.h"

namespace dormouse::workflows {
namespace {

/// A recording with no EMG can still be looked at, unless the model or the user asks for one.
OpenRecording open_to_view(const RecordingSource& source, bool model_needs_emg) {
  if (source.holds_band_powers()) {
    refuse("{}: this is a table of band powers, which has no signal to look at. Give the recording",
           source.name());
  }
  try {
    return open_checked(source, true);
  } catch (const InputError& error) {
    if (model_needs_emg) throw;
    OpenRecording without_emg = open_checked(source, false);
    warn("no-emg", "{}. No EMG is shown", error.what());
    return without_emg;
  }
}

/// Lists the stages of `--keys`, then the usual three, the user's own, and the other built-in ones.
Stages offered_stages(const std::vector<std::string>& keys, const Stages& own) {
  Stages stages;
  for (const std::string& name : keys) {
    const Stage stage = find_stage(name, own).value_or(kUnscored);
    if (stage == kUnscored) {
      refuse("--keys: '{}' is not a stage. Name stages of your own with --stages", name);
    }
    if (class_of(stage, stages) != kNoClass) refuse("--keys: give '{}' only once", name);
    stages.push_back(stage);
  }
  stages.insert(stages.end(), {kWake, kNrem, kRem});
  stages.insert(stages.end(), own.begin(), own.end());
  stages.insert(stages.end(), {kArtifact, kPreRem});
  return stages;
}

std::vector<ClassNeed> needs_of(const Stages& classes, const Model& model, const Stages& palette) {
  std::vector<ClassNeed> needs;
  const Stages mapped = model.in_own_stages(palette);
  for (const Stage& stage : classes) {
    ClassNeed& need = needs.emplace_back(ClassNeed{stage, {}, kMinCalibrationEpochs});
    for (std::size_t i = 0; i < palette.size(); ++i) {
      if (mapped[i] == stage) need.counted.push_back(palette[i]);
    }
  }
  return needs;
}

/// Picks a recording's rows from a list of suspects. A recording that no manifest has named goes by
/// its file's name.
std::vector<SuspectEpoch> suspects_of(const Path& file, const RecordingSource& source, Index epochs,
                                      double epoch_seconds) {
  const std::string id = source.id.empty() ? stem_of(source.signal) : source.id;
  std::vector<SuspectEpoch> own;
  std::set<std::string> listed;
  for (const Suspect& suspect : read_suspects(file)) {
    listed.insert(suspect.recording);
    if (suspect.recording != id) continue;
    const double epoch = std::floor((suspect.onset + suspect.duration / 2) / epoch_seconds) -
                         source.crop.first_epoch;
    if (epoch >= 0 && epoch < epochs)
      own.push_back({static_cast<Index>(epoch), suspect.stage, suspect.suggested});
  }
  if (own.empty() && !listed.empty() && source.id.empty()) {
    note(
        "{} has no suspect of '{}'. It lists {:.200}. If the manifest gives this recording another "
        "id, review the manifest",
        file.string(), id, join({listed.begin(), listed.end()}));
  }
  return own;
}

}  // namespace

Review::Review(const ReviewRequest& request) {
  const DiagnosticScope scope(request.recording.name());
  if (request.recording.labels.empty())
    refuse("--labels is required. Give the labels to correct, or a new .tsv file");
  scoring_ = std::make_unique<const Scoring>(request.scoring,
                                             request.recording.label_options.epoch_seconds);
  RecordingSource source = request.recording;
  if (!source.more_labels.empty()) {
    refuse(
        "--labels must be one file here, as edits go to it. `dormouse score --join` makes one from "
        "several");
  }
  // A preset that is ready-made takes any epochs and any channels, so it has no say in either.
  const bool model_decides = !request.scoring.model.is_untrained() ||
                             !scoring_->model().is_ready_made() ||
                             !request.scoring.calibration.empty();
  if (model_decides) {
    const std::shared_ptr<const Model> model = scoring_->model_for(source);
    source = source.on_epochs(model->epoch_seconds(), model->known_stages());
  }
  const Model& model = scoring_->model();
  LabelOptions options = source.label_options;
  Stages stages = offered_stages(request.keys, options.own_stages);

  const OpenRecording opened = open_to_view(source, model.needs_emg() && !model.can_lack_emg());
  const Recording& recording = opened.signal();
  // A manifest may give all its recordings lights, though some have no clock.
  if (!source.id.empty() && !recording.start) source.lights.reset();
  if (source.lights && !recording.start) {
    refuse("{}: --lights needs the clock time. Give it with --start HH:MM", recording.name);
  }
  if (!options.epoch_seconds && !std::filesystem::exists(source.labels)) {
    options.epoch_seconds =
        request.second.empty()
            ? kDefaultEpochSeconds
            : read_unedited_labels(request.second, options).hypnogram.epoch_seconds;
  }
  const WorkingFile file = open_working_file(source.labels, options, opened);
  options.epoch_seconds = file.labels.epoch_seconds;
  note("{}: {} epochs of {:g} s", recording.name, file.labels.epochs(), *options.epoch_seconds);
  facts_ = {.recording = recording,
            .epoch_seconds = file.labels.epoch_seconds,
            .lights = source.lights,
            .label_file = file.path,
            .model_name = request.scoring.model.name,
            .second_name = request.second};
  if (!request.suspects.empty()) {
    facts_.suspects =
        suspects_of(request.suspects, source, file.labels.epochs(), facts_.epoch_seconds);
  }
  if (!request.second.empty()) {
    facts_.second_stages =
        opened.place(read_unedited_labels(request.second, options), request.second).stages;
  }

  for (const Stages& more : {distinct_stages(file.labels.stages), file.labels.classes,
                             distinct_stages(facts_.second_stages)}) {
    stages.insert(stages.end(), more.begin(), more.end());
  }
  labels_ = std::make_unique<LabelStore>(file.path, separate(file.labels, palette_of(stages)));
  facts_.needs = needs_of(scoring_->classes_needing_labels(), model, labels_->palette());
  if (!file.labels.confidence.empty() && file.labels.probabilities.empty() &&
      file.labels.manual.empty()) {
    note(
        "{} does not say which labels a person corrected, so all count as yours, and scoring "
        "changes none. To score afresh beside it, give it as --compare and a new file as --labels",
        source.labels.string());
  }
  facts_.warnings = scope.warnings();
  observations_ = observe(opened);
}

Review::~Review() = default;

ReviewScoring Review::score() {
  const std::scoped_lock lock(scoring_mutex_);
  const DiagnosticScope scope;
  introduce(scoring_->model());
  recall_warnings(facts_.warnings);
  Hypnogram shown;
  labels_->read([&](const Layers& layers, Revisions /*revisions*/) {
    shown = combine(layers.palette, layers.marks, layers.automatic);
  });
  const Revisions revisions = labels_->replace_automatic(
      scoring_->score(facts_.recording, observations_, facts_.epoch_seconds, shown, false));
  return {revisions, scope.lines(), scope.warnings()};
}

}  // namespace dormouse::workflows
