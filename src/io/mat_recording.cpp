#include <algorithm>

#include "core/error.h"
#include "core/parallel.h"
#include "io/accusleep.h"
#include "io/mat_file.h"
#include "io/recording_formats.h"

namespace dormouse {
namespace {

bool has_channel(const RecordingFile& recording, const std::string& name) {
  return std::ranges::any_of(
      recording.channels, [&](const ChannelPtr& channel) { return channel->info().name == name; });
}

}  // namespace

std::optional<RecordingFile> open_mat_recording(const Path& path, const ReadOptions& options) {
  const std::vector<Path> paths = recording_files(path);
  if (!is_mat_file(paths.front())) return {};
  const double rate = given_rate(path, options);
  std::vector<std::optional<MatFile>> files(paths.size());
  parallel_for(std::ssize(paths), [&](Index i) { files[i].emplace(paths[i], "recording"); });

  RecordingFile recording = {.format = "MAT"};
  for (const auto& file : files) {
    for (const MatFile::Variable& variable : file->variables()) {
      const bool scalar = variable.rows == variable.columns;
      if (!variable.is_vector() || scalar || has_channel(recording, variable.name)) continue;
      add_channel(recording, path, file->channel(variable, rate));
    }
  }
  if (recording.channels.empty()) {
    refuse(
        "{}: this MAT file holds no signal. Save the samples as numeric vectors named EEG and EMG",
        path.string());
  }
  return recording;
}

}  // namespace dormouse
