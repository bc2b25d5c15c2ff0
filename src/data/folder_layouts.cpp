#include "data/folder_layouts.h"

#include <algorithm>
#include <map>

#include "core/error.h"
#include "core/log.h"
#include "core/text.h"
#include "io/text_file.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;

constexpr int kDeepestLevel = 6;  // also ends a loop of symbolic links

/// Adds what lies under `folder`, in order, but for hidden entries. A broken link counts as a file.
void list_files(const Path& folder, int levels, std::vector<Path>& files) {
  std::error_code error;
  std::vector<Path> entries(fs::directory_iterator(folder, error), fs::directory_iterator{});
  if (error) {
    refuse("{}: cannot list this folder ({}). Check its permissions", folder.string(),
           error.message());
  }
  std::ranges::sort(entries);
  for (const Path& entry : entries) {
    if (entry.filename().string().starts_with('.')) continue;
    if (!fs::is_directory(entry, error)) {
      files.push_back(entry);
    } else if (levels > 1) {
      list_files(entry, levels - 1, files);
    }
  }
}

std::vector<Path> files_under(const Path& root) {
  std::vector<Path> files;
  list_files(root, kDeepestLevel, files);
  return files;
}

Path if_listed(const Path& file, const std::vector<Path>& sorted_files) {
  return std::ranges::binary_search(sorted_files, file) ? file : Path();
}

std::vector<std::string> cells_of(const std::string& line) {
  std::vector<std::string> cells = split(line, '\t');
  for (std::string& cell : cells) {
    cell = std::string(trim(cell));
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') {
      cell = cell.substr(1, cell.size() - 2);
    }
  }
  return cells;
}

/// From each participant to its group.
std::map<std::string, std::string> read_groups(const Path& table) {
  if (!fs::exists(table)) return {};
  auto lines = split(read_text_file(table, "participants"), '\n');
  std::erase_if(lines, [](const std::string& line) { return trim(line).empty(); });
  const auto header = cells_of(lines.empty() ? "" : lowercase(lines.front()));
  const auto column = [&](const char* name) {
    return static_cast<std::size_t>(std::ranges::find(header, name) - header.begin());
  };
  const std::size_t subject = column("participant_id");
  if (subject == header.size()) {
    refuse(
        "{}: the first row has no column participant_id. Save the table with tabs between its "
        "columns",
        table.string());
  }
  const std::size_t group = column("group") < header.size() ? column("group") : column("lab");
  std::map<std::string, std::string> groups;
  for (std::size_t i = 1; i < lines.size() && group < header.size(); ++i) {
    const auto cells = cells_of(lines[i]);
    if (std::max(subject, group) < cells.size() && cells[group] != "n/a") {
      groups[cells[subject]] = cells[group];
    }
  }
  return groups;
}

}  // namespace

std::vector<DatasetRecording> find_bids_recordings(const Path& root,
                                                   const DatasetRecording& shared) {
  auto groups = read_groups(root / "participants.tsv");
  const auto files = files_under(root);
  std::vector<DatasetRecording> recordings;
  Index unused_events = 0;
  for (const Path& file : files) {
    const std::string subject = file.lexically_relative(root).begin()->string();
    if (!subject.starts_with("sub-") || file.parent_path().filename() != "eeg") continue;
    const std::string name = file.filename().string();
    if (name.ends_with("_events.tsv")) ++unused_events;
    if (!lowercase(name).ends_with("_eeg.edf") && !lowercase(name).ends_with("_eeg.bdf")) continue;
    DatasetRecording& recording = recordings.emplace_back(shared);
    recording.id = name.substr(0, name.rfind('_'));
    recording.subject = subject;
    recording.group = groups[subject];
    recording.signal = file;
    recording.labels = if_listed(file.parent_path() / (recording.id + "_events.tsv"), files);
    if (!recording.labels.empty()) --unused_events;
  }
  if (unused_events > 0 && !recordings.empty()) {
    warn("{}: {} event files have no EDF or BDF beside them, and are left out", root.string(),
         unused_events);
  }
  return recordings;
}

std::vector<DatasetRecording> find_accusleep_recordings(const Path& root,
                                                        const DatasetRecording& shared) {
  const auto files = files_under(root);
  std::vector<DatasetRecording> recordings;
  for (const Path& file : files) {
    if (file.filename() != "EEG.mat") continue;
    const Path folder = file.parent_path();
    std::vector<std::string> levels;
    for (const Path& level : file.lexically_relative(root).parent_path()) {
      levels.push_back(level.string());
    }
    if (levels.empty()) levels.push_back(fs::canonical(folder).filename().string());
    DatasetRecording& recording = recordings.emplace_back(shared);
    recording.id = join(levels, "-");
    recording.subject = levels.front();
    recording.signal = folder;
    recording.labels = if_listed(folder / "labels.mat", files);
  }
  return recordings;
}

}  // namespace dormouse
