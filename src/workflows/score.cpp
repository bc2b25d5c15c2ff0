#include "workflows/score.h"

#include <algorithm>

#include "core/diagnostics.h"
#include "core/error.h"
#include "features/quality/sound_leads.h"
#include "models/adaptation/adaptation.h"
#include "workflows/common/provenance.h"
#include "workflows/common/recording_input.h"
#include "workflows/scoring.h"

namespace dormouse::workflows {
namespace {

void check_request(const ScoreRequest& request, bool has_labels) {
  const bool has_calibration = !request.settings.calibration.empty();
  if (request.recordings.empty()) refuse("there is no recording to score. Give one or more");
  if (has_labels && has_calibration && !open_model(request.settings.model, {})->adapts_itself()) {
    refuse_two_calibrations();
  }
  if (request.pool && (has_labels || has_calibration)) {
    refuse("--pool goes with no --labels or --calibration. `dormouse calibrate` pools with labels");
  }
  const auto shares_labels = [](const RecordingSource& a, const RecordingSource& b) {
    return !a.labels.empty() && a.labels == b.labels;
  };
  if (std::ranges::adjacent_find(request.recordings, shares_labels) != request.recordings.end()) {
    refuse(
        "--labels belongs to one recording. For several of one animal, run `dormouse calibrate` "
        "on the labelled one and give its file with --calibration");
  }
}

/// A recording that is open, with its features computed at most once.
struct Observed {
  OpenRecording opened;
  ObservationsPtr observations;
};

Observed observe_for(const Scoring& scoring, const RecordingSource& source) {
  OpenRecording opened = open_for(*scoring.model_for(source), source);
  ObservationsPtr observations = observe(opened);
  return {std::move(opened), std::move(observations)};
}

}  // namespace

std::vector<std::string> standardize_choices() { return stand_in_names(); }

std::vector<HypnogramResult> score(const ScoreRequest& request) {
  const DiagnosticScope scope;
  const ScoringSettings& settings = request.settings;
  std::vector<std::string> names;
  std::vector<std::string> files;
  std::vector<std::string> other_inputs = {settings.model.name, settings.calibration.string()};
  bool has_labels = false;
  for (const RecordingSource& source : request.recordings) {
    names.push_back(source.name());
    files.push_back(source.signal.string());
    for (const Path& part : source.more_signals) other_inputs.push_back(part.string());
    has_labels = has_labels || !source.labels.empty();
  }
  check_request(request, has_labels);
  note_unused_lights(request.recordings.front());
  // The labels are not among these inputs, because a result may replace the labels that it keeps.
  const std::vector<Path> outputs = request.output.files_for(files, other_inputs);
  Scoring scoring(settings, request.recordings.front().label_options.epoch_seconds);
  has_labels ? scoring.check_uses_labels() : scoring.check_needs_no_labels(request.pool);
  introduce(scoring.model());

  std::vector<Observed> pooled;
  if (request.pool) {
    std::vector<ObservationsPtr> animal;
    animal.reserve(request.recordings.size());
    for (const RecordingSource& source : request.recordings) {
      animal.push_back(pooled.emplace_back(observe_for(scoring, source)).observations);
    }
    scoring.pool(animal, request.recordings.front());
  }
  return for_each_input(names, scope.warnings(), [&](std::size_t i, HypnogramResult& result) {
    const RecordingSource& source = request.recordings[i];
    auto [opened, observations] = request.pool ? pooled[i] : observe_for(scoring, source);
    std::optional<Hypnogram> labels;
    if (!source.labels.empty()) {
      labels = opened.read_labels(source.labels);
      check_provenance(opened, source.labels, *labels);
    }
    result.hypnogram = scoring.score(opened.signal(), observations,
                                     opened.source().label_options.epoch_seconds.value(), labels,
                                     !request.rescore);
    observations.reset();  // The features of a long recording are large, and so is its text.
    std::optional<ScoringRecord> record;
    if (!outputs[i].empty()) record.emplace(request, opened, scoring.model());
    request.output.deliver(result, outputs[i], opened.signal().start);
    if (record) record->write_beside(result.output, DiagnosticScope::current()->warnings());
    note_if_all_were_labelled(result.hypnogram);
  });
}

}  // namespace dormouse::workflows
