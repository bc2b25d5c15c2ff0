#include "studies/loaded_dataset.h"

#include "core/diagnostics.h"
#include "core/terminal.h"
#include "features/consistency/label_checks.h"
#include "features/quality/signal_quality.h"

namespace dormouse {

std::vector<SplitRecording> outline_of(const Dataset& dataset) {
  std::vector<SplitRecording> outline;
  outline.reserve(dataset.recordings.size());
  for (const DatasetRecording& recording : dataset.recordings) {
    outline.push_back({.id = recording.id,
                       .subject = recording.subject,
                       .group = recording.group,
                       .epoch_seconds = dataset.epoch_seconds,
                       .lights = recording.lights});
  }
  return outline;
}

LoadedDataset load_dataset(const Dataset& dataset, bool needs_emg) {
  provide_files(dataset);
  LoadedDataset data{.recordings = outline_of(dataset)};
  Progress progress("Reading the dataset", std::ssize(dataset.recordings));
  for (std::size_t r = 0; r < dataset.recordings.size(); ++r) {
    const DatasetRecording& recording = dataset.recordings[r];
    const OpenRecording opened = open_checked(recording, needs_emg);
    const Hypnogram labels = opened.read_labels(recording.labels);
    data.recordings[r].stages = trusted_stages(labels);
    data.recordings[r].start_seconds = clock_seconds_of(opened.signal().start);
    data.references.push_back(manual_stages(labels));
    check_labels(opened.signal(), labels.epoch_seconds, data.references.back());
    data.second_references.push_back(
        recording.second_labels.empty()
            ? std::vector<Stage>()
            : manual_stages(opened.read_labels(recording.second_labels)));
    // A large dataset cannot keep all its files open, so each is opened again when it is needed.
    const auto open = [recording, needs_emg] {
      const auto quiet = DiagnosticScope::quiet();
      return OpenRecording(recording, needs_emg).signal();
    };
    data.observations.push_back(observe_cached(recording.id, signal_identity(recording), open,
                                               cache_folder() / "features"));
    progress.advance();
  }
  return data;
}

}  // namespace dormouse
