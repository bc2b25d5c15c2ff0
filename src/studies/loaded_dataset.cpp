#include "studies/loaded_dataset.h"

#include "core/log.h"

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
    const auto open = [recording, needs_emg] { return open_signal(recording, needs_emg); };
    const Hypnogram labels = load_labels(recording, recording.labels, needs_emg);
    data.recordings[r].stages = trusted_stages(labels);
    data.recordings[r].start_seconds = open().start_seconds;
    data.references.push_back(reference_stages(labels));
    data.second_references.push_back(
        recording.second_labels.empty()
            ? std::vector<Stage>()
            : reference_stages(load_labels(recording, recording.second_labels, needs_emg)));
    data.observations.push_back(observe_cached(recording.id, signal_identity(recording), open,
                                               cache_folder() / "features"));
    progress.advance();
  }
  return data;
}

std::vector<Stage> reference_stages(Hypnogram labels) {
  labels.flagged.clear();
  return trusted_stages(labels);
}

}  // namespace dormouse
