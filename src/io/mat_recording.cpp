#include <algorithm>

#include "core/error.h"
#include "core/parallel.h"
#include "core/text.h"
#include "io/accusleep.h"
#include "io/mat_file.h"
#include "io/recording_formats.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;

/// In any case, since these files often come from Windows.
std::optional<Path> file_in(const Path& folder, const std::string& name) {
  std::error_code ignored;
  if (fs::exists(folder / name, ignored)) return folder / name;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    const Path found = entry.path().filename();
    if (lowercase(found.string()) == lowercase(name)) return folder / found;
  }
  return {};
}

bool has_channel(const RecordingFile& recording, const std::string& name) {
  return std::ranges::any_of(
      recording.channels, [&](const ChannelPtr& channel) { return channel->info().name == name; });
}

}  // namespace

std::vector<Path> recording_files(const Path& path) {
  std::error_code ignored;
  const Path eeg = fs::is_directory(path, ignored) ? file_in(path, "EEG.mat").value_or(path) : path;
  std::vector<Path> files = {eeg};
  std::string name = eeg.filename().string();
  const std::size_t position = lowercase(name).rfind("eeg");
  if (position != std::string::npos && is_mat_file(eeg)) {
    if (const auto emg = file_in(eeg.parent_path(), name.replace(position, 3, "EMG"))) {
      files.push_back(*emg);
    }
  }
  return files;
}

std::optional<RecordingFile> open_mat_recording(const Path& path, const ReadOptions& options) {
  const std::vector<Path> paths = recording_files(path);
  if (!is_mat_file(paths.front())) return {};
  if (!options.rate) {
    refuse(
        "{}: MAT files do not store the sampling rate. Give it with --rate HZ, or `rate` in a "
        "manifest",
        path.string());
  }
  std::vector<std::optional<MatFile>> files(paths.size());
  parallel_for(std::ssize(paths), [&](Index i) { files[i].emplace(paths[i], "recording"); });

  RecordingFile recording = {.format = "MAT"};
  for (const auto& file : files) {
    for (const MatFile::Variable& variable : file->variables()) {
      const bool scalar = variable.rows == variable.columns;
      if (!variable.is_vector() || scalar || has_channel(recording, variable.name)) continue;
      recording.channels.push_back(file->channel(variable, *options.rate));
      recording.stored_units.emplace_back();
      recording.duration_seconds = std::max(recording.duration_seconds,
                                            recording.channels.back()->info().duration_seconds());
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
