#include "workflows/cohort/review_list.h"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include <iterator>
#include "core/diagnostics.h"
#include "core/error.h"
#include "io/labels/review_edits.h"
#include "io/labels/suspects_file.h"
#include "workflows/cohort/scored_folder.h"
#include "workflows/common/dataset_input.h"
#include "workflows/scoring.h"

namespace dormouse::workflows {

ReviewList::ReviewList(const Path& manifest, ReviewRequest shared)
    : manifest_(std::filesystem::absolute(manifest)),
      dataset_(read_dataset(manifest)),
      shared_(std::move(shared)) {
  if (!shared_.second.empty())
    refuse("--compare belongs to one recording. Give each its `second_labels` in the manifest");
  const auto is_of_first = [&](const DatasetRecording& one) {
    return one.subject == dataset_.recordings.front().subject;
  };
  if (!shared_.scoring.calibration.empty() &&
      !std::ranges::all_of(dataset_.recordings, is_of_first)) {
    refuse("--calibration is of one animal. Give each recording its `calibration` in the manifest");
  }
  const Scoring checked(shared_.scoring, dataset_.epoch_seconds);
  if (!shared_.suspects.empty()) read_suspects(shared_.suspects);
  provide_files(dataset_);
}

Path ReviewList::labels_of(const DatasetRecording& recording) const {
  return recording.labels.empty() ? hypnogram_in(manifest_.parent_path(), recording)
                                  : recording.labels;
}

void ReviewList::read_progress(const DatasetRecording& recording, ReviewProgress& progress) const {
  constexpr float kMinConfidence = 0.8F;
  Path file = labels_of(recording);
  if (const auto notes = scoring_notes(file)) progress.warnings = notes->warnings;
  if (exists(review_edits_of(file))) file = review_edits_of(file);
  if (!exists(file) || file == recording.signal) return;
  const Hypnogram whole = read_unedited_labels(file, recording.label_options).hypnogram;
  const Crop& crop = recording.crop;
  const Hypnogram labels =
      slice(whole, crop.first_epoch,
            crop.epochs.value_or(std::max<Index>(1, whole.epochs() - crop.first_epoch)));
  Index manual = 0;
  Index doubtful = 0;
  for (Index epoch = 0; epoch < labels.epochs(); ++epoch) {
    if (is_manual(labels, epoch)) {
      ++manual;
    } else if (labels.stages[epoch] == kUnscored ||
               (!labels.confidence.empty() && labels.confidence[epoch] < kMinConfidence)) {
      ++doubtful;
    }
  }
  progress.manual = static_cast<double>(manual) / labels.epochs();
  progress.doubtful = static_cast<double>(doubtful) / labels.epochs();
}

std::vector<ReviewProgress> ReviewList::progress() const {
  const auto quiet = DiagnosticScope::quiet();
  const std::vector<Suspect> suspects =
      shared_.suspects.empty() ? std::vector<Suspect>() : read_suspects(shared_.suspects);
  std::vector<ReviewProgress> all;
  for (const DatasetRecording& recording : dataset_.recordings) {
    ReviewProgress progress{
        all.size(), recording.id, recording.subject,
        recording.has_signal() && !recording.holds_band_powers() && recording.raters.empty()};
    if (!shared_.suspects.empty())
      progress.suspects = std::ranges::count(suspects, recording.id, &Suspect::recording);
    const DiagnosticScope scope(recording.id);
    try {
      read_progress(recording, progress);
    } catch (const InputError& error) {
      progress.error = error.what();
    }
    std::ranges::copy(scope.warnings(), std::back_inserter(progress.warnings));
    all.push_back(std::move(progress));
  }
  std::ranges::stable_sort(all, std::greater(), [](const ReviewProgress& one) {
    return std::tuple(one.suspects, !one.warnings.empty() || !one.error.empty(), one.doubtful);
  });
  return all;
}

ReviewRequest ReviewList::request_for(std::size_t position) const {
  const DatasetRecording& recording = dataset_.recordings.at(position);
  if (!recording.has_signal() || !recording.raters.empty())
    refuse("{}: it has no signal to look at, or the labels of several people", recording.id);
  ReviewRequest request = shared_;
  request.recording = static_cast<const RecordingSource&>(recording);
  request.recording.labels = labels_of(recording);
  request.recording.crop = {};  // The whole file is written at each edit, so all of it is shown.
  request.second = recording.second_labels.string();
  request.scoring.prefer_calibration(recording.calibration);
  if (recording.labels.empty())
    note("{} has no labels in the manifest. Add {} to it once you have made some", recording.id,
         request.recording.labels.string());
  return request;
}

}  // namespace dormouse::workflows
