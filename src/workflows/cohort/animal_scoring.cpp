#include "workflows/cohort/animal_scoring.h"

#include <algorithm>
#include <utility>

#include "core/diagnostics.h"
#include "core/error.h"
#include "features/quality/sound_leads.h"
#include "io/labels/keep_aside.h"
#include "io/labels/review_edits.h"
#include "storage/checksum.h"
#include "workflows/cohort/scored_folder.h"
#include "workflows/common/dataset_input.h"
#include "workflows/common/recording_input.h"
#include "workflows/scoring.h"

namespace dormouse::workflows {
namespace {

/// Reads a recording's labels, if a person gave any of them.
std::optional<Hypnogram> persons_labels(const OpenRecording& opened,
                                        const DatasetRecording& recording) {
  if (recording.labels.empty()) return {};
  Hypnogram labels = read_stages(opened, recording);
  if (std::ranges::count(manual_stages(labels), kUnscored) == labels.epochs()) return {};
  check_provenance(opened, recording.labels, labels);
  return labels;
}

}  // namespace

AnimalScoring::AnimalScoring(const ScoreRequest& request, std::vector<DatasetRecording> recordings)
    : request_(&request), recordings_(std::move(recordings)) {}

AnimalScoring::~AnimalScoring() = default;

ScoreRequest AnimalScoring::request_for(const DatasetRecording& recording) const {
  ScoreRequest own = *request_;
  own.recordings.assign(recordings_.begin(), recordings_.end());
  own.settings.prefer_calibration(recording.calibration);
  return own;
}

const std::string& AnimalScoring::files_checksum(const DatasetRecording& recording) {
  if (const auto known = checksums_.find(recording.id); known != checksums_.end())
    return known->second;
  const LabelOptions& options = recording.label_options;
  const std::optional<Moment>& start = recording.read_options.start;
  std::string text =
      fmt::format("{} {} {} {} {}", signal_identity(recording), options.codes, options.stage_column,
                  options.label_seconds.value_or(0), start ? format_moment(*start) : "");
  std::vector<Path> files = recording.label_parts();
  for (const Rater& rater : recording.raters) files.push_back(rater.labels);
  if (const Path calibration = request_for(recording).settings.calibration; !calibration.empty())
    files.push_back(calibration);
  for (const Path& file : files) text += " " + file_checksum(file);
  return checksums_[recording.id] = checksum(text);
}

std::string AnimalScoring::inputs_of(const DatasetRecording& recording) {
  std::string text = settings_checksum(*request_) + files_checksum(recording);
  for (const DatasetRecording& other : recordings_) {
    if (other.id == recording.id || (other.labels.empty() && !request_->pool)) continue;
    try {
      text += files_checksum(other);
    } catch (const InputError&) {
      text += other.id;  // It gets its own error when its turn comes.
    }
  }
  return checksum(text);
}

bool AnimalScoring::is_up_to_date() {
  return std::ranges::all_of(recordings_, [&](const DatasetRecording& recording) {
    const std::optional<ScoringNotes> notes =
        scoring_notes(hypnogram_in(request_->output.out, recording));
    try {
      return !recording.has_signal() || (notes && notes->inputs == inputs_of(recording));
    } catch (const InputError&) {
      return false;
    }
  });
}

const Scoring& AnimalScoring::shared_scoring(double epoch_seconds) {
  if (shared_) return *shared_;
  auto scoring = std::make_unique<Scoring>(request_->settings, epoch_seconds);
  std::vector<LabelledRecording> labelled;
  std::vector<ObservationsPtr> all;
  for (const DatasetRecording& other : recordings_) {
    if (!other.has_signal() || !scoring->gains_from_other_labels() ||
        (other.labels.empty() && !request_->pool))
      continue;
    // Its warnings belong to its own result.
    const auto quiet = DiagnosticScope::quiet();
    try {
      const OpenRecording opened = open_for(*scoring->model_for(other), other);
      all.push_back(observe(opened));
      if (const auto labels = persons_labels(opened, other)) {
        labelled.push_back(scoring->to_learn_from(opened.signal(), all.back(), *labels));
        labelled.back().subject = other.subject;
      }
    } catch (const InputError& error) {
      refuse(
          "{} cannot be learnt from, so the animal's recordings without labels are not scored: {}",
          other.id, error.what());
    }
  }
  if (!labelled.empty()) {
    scoring->learn_from(labelled, epoch_seconds);
  } else {
    scoring->check_needs_no_labels(request_->pool);
    if (request_->pool) scoring->pool(all, recordings_.front());
  }
  shared_ = std::move(scoring);
  return *shared_;
}

void AnimalScoring::score(const DatasetRecording& recording, HypnogramResult& result) {
  if (!recording.has_signal())
    return note("{} has labels alone, which stay as they are", recording.id);
  const Path file = hypnogram_in(request_->output.out, recording);
  const std::string inputs = inputs_of(recording);
  if (const std::optional<ScoringNotes> notes = scoring_notes(file);
      notes && notes->inputs == inputs) {
    note("{} is up to date{}", file.string(),
         notes->warnings.empty()
             ? ""
             : fmt::format(", and had the warning {}", notes->warnings.front().code));
    for (const Warning& warning : notes->warnings)
      recall_warnings({{warning.code, warning.message}});
    result.output = file;
    result.is_up_to_date = true;
    result.is_held = request_->output.is_held;
    if (!result.is_held) return;
    const auto quiet = DiagnosticScope::quiet();
    result.hypnogram =
        read_unedited_labels(file, {.own_stages = recording.label_options.own_stages}).hypnogram;
    return;
  }
  const ScoreRequest request = request_for(recording);
  const Scoring own(request.settings, recording.label_options.epoch_seconds);
  const std::shared_ptr<const Model> model = own.model_for(recording);
  const double seconds = model->epoch_seconds();
  const OpenRecording opened = open_for(*model, recording);
  const std::optional<Hypnogram> labels = persons_labels(opened, recording);
  const Scoring& scoring = labels || !recording.calibration.empty() ? own : shared_scoring(seconds);
  result.hypnogram =
      scoring.score(opened.signal(), observe(opened), seconds, labels, !request.rescore);
  // A label file counts from the start of the whole recording, whatever the crop.
  if (const Index before = opened.source().crop.first_epoch; before > 0)
    result.hypnogram = slice(result.hypnogram, -before, before + result.hypnogram.epochs());

  // The notes are read again, as a person may have been editing meanwhile.
  const std::optional<ScoringNotes> notes = scoring_notes(file);
  ScoringRecord record(request, opened, own.model());
  const std::vector<Stage> given = manual_stages(result.hypnogram);
  bool has_corrections = false;
  if (notes && (notes->was_edited || notes->has_corrections) && record.is_of_other_signal(*notes)) {
    warn("other-signal", "{} was corrected for another signal than {} has now, so it is kept as {}",
         file.string(), recording.id, keep_aside(file).string());
  } else {
    has_corrections = keep_corrections(file, notes, opened.source().label_options.own_stages,
                                       request.output.force, result.hypnogram);
  }
  record.add_inputs(inputs, given, has_corrections);
  request.output.deliver(result, file, opened.signal().start);
  record.write_beside(file, DiagnosticScope::current()->warnings());
  note_if_all_were_labelled(result.hypnogram);
}

}  // namespace dormouse::workflows
