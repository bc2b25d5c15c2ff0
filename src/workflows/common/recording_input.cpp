#include "workflows/common/recording_input.h"

#include <algorithm>

#include "config/settings.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "data/joining/file_lists.h"
#include "features/quality/signal_quality.h"
#include "models/model.h"

namespace dormouse::workflows {
namespace {

std::vector<Path> matching_files(const std::vector<std::string>& patterns) {
  std::vector<Path> files;
  for (const std::string& pattern : patterns) {
    const std::vector<Path> matches = expand_pattern(pattern);
    if (matches.empty()) refuse("{}: no file matches this pattern. Check the path", pattern);
    for (const Path& file : matches) {
      const auto is_it = [&](const Path& other) {
        return other.filename() == file.filename() && is_same_file(other, file);
      };
      if (std::ranges::any_of(files, is_it))
        refuse("{} is given twice, so it would overlap itself. Give it once", file.string());
      files.push_back(file);
    }
  }
  return files;
}

}  // namespace

std::vector<RecordingSource> sources_for(const std::vector<std::string>& files,
                                         const RecordingSource& shared, bool join) {
  std::vector<RecordingSource> sources(join ? 1 : files.size(), shared);
  if (join) {
    std::vector<Path> parts = matching_files(files);
    sort_by_name(parts);  // The first one names the recording.
    sources.front().set_signal_parts(parts);
    if (!shared.labels.empty() && shared.label_options.held_as(shared.labels) == nullptr)
      sources.front().set_label_parts(matching_files({shared.labels.string()}));
  } else {
    for (std::size_t i = 0; i < files.size(); ++i) sources[i].signal = files[i];
  }
  return sources;
}

RecordingSource one_source_for(const std::vector<std::string>& files, const RecordingSource& shared,
                               bool join) {
  if (files.size() > 1 && !join) {
    refuse("'{}' is one argument too many. If the files are parts of one recording, add --join",
           files[1]);
  }
  return sources_for(files, shared, join).at(0);
}

void check_not_part_of(const Path& output, const RecordingSource& source) {
  for (const auto& inputs : {source.signal_parts(), source.label_parts()}) {
    for (const Path& input : inputs) check_not_input(output, input);
  }
}

void note_unused_lights(const RecordingSource& source) {
  if (source.lights)
    note("--lights has no effect here. `dormouse summarize` and `dormouse review` use it");
}

PreparedRecording prepare_recording(RecordingSource source) {
  const DiagnosticScope scope(source.name());
  if (const auto& seconds = source.label_options.epoch_seconds;
      seconds && !kEpochSeconds.holds(*seconds)) {
    refuse("--epoch must be a number{}, but is '{}'", kEpochSeconds.describe(), *seconds);
  }
  if (source.holds_band_powers()) {
    const double seconds = table_epoch_seconds(source).value_or(kDefaultEpochSeconds);
    return {source, OpenRecording(source.on_epochs(seconds), false).signal().duration_seconds()};
  }
  if (!source.more_signals.empty())
    return {source, OpenRecording(source, false).signal().duration_seconds()};
  source.content = std::make_shared<const RecordingFile>(
      open_recording_file(source.signal, source.read_options));
  return {source, source.content->duration_seconds};
}

std::optional<double> table_epoch_seconds(const RecordingSource& source) {
  if (source.row_seconds) return source.row_seconds;
  if (source.label_options.epoch_seconds) return source.label_options.epoch_seconds;
  return band_table_epoch_seconds(source.signal, source.columns);
}

OpenRecording open_for(const Model& model, const RecordingSource& source) {
  const double epoch_seconds = model.epoch_seconds();
  RecordingSource for_model = source.on_epochs(epoch_seconds, model.known_stages());
  for_model.read_options.can_lack_emg = model.can_lack_emg();
  OpenRecording opened = open_checked(for_model, model.needs_emg());
  const Recording& recording = opened.signal();
  const Index epochs = recording.epochs(epoch_seconds);
  const double left = recording.duration_seconds() - epochs * epoch_seconds;
  // A remainder of one sample comes from rounding, and is not worth a note.
  constexpr double kRoundingSamples = 1.5;
  if (recording.eeg && epochs > 0 && left * recording.eeg->info().rate > kRoundingSamples) {
    note("{}: the last {:.3g} s are less than an epoch, and are left out", recording.name, left);
  }
  return opened;
}

}  // namespace dormouse::workflows
