#include <algorithm>
#include <map>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "data/joining/file_lists.h"
#include "data/recording_source.h"
#include "data/sheet.h"
#include "io/text/table.h"
#include "workflows/cohort/dataset_info.h"
#include "workflows/cohort/design_checks.h"
#include "workflows/common/dataset_input.h"

namespace dormouse::workflows {
namespace {

struct FolderContent {
  struct Signal {
    Path path;
    bool is_table = false;
    std::string remark;  ///< It says what the user must still fill in.
  };
  std::vector<Signal> signals;
  std::map<Path, double> labels;  ///< Each has its epoch length, or 0 if the file does not say.
};

bool has_namesake(const Path& signal, const FolderContent& content) {
  const auto stem = [](const FolderContent::Signal& one) { return stem_of(one.path); };
  return std::ranges::count(content.signals, stem_of(signal), stem) > 1;
}

/// Returns nothing for what is not a recording.
std::optional<FolderContent::Signal> as_signal(const Path& path) {
  constexpr double kAnyRate = 256;
  if (!is_directory(path) && is_band_table(path, {})) return {{path, true}};
  std::vector<std::string> remarks;
  RecordingFile file;
  try {
    file = open_recording_file(path, {});
  } catch (const InputError&) {
    try {
      file = open_recording_file(path, {.rate = kAnyRate});
      remarks.emplace_back("give its rate");
    } catch (const InputError&) {
      return {};
    }
  }
  // A table of a few numbers can be opened as a signal too.
  constexpr double kMinSeconds = 10;
  if (file.duration_seconds < kMinSeconds || file.channels.empty()) return {};
  try {
    choose_channels(path, file, {.can_lack_emg = true});
  } catch (const InputError&) {
    std::vector<std::string> names;
    names.reserve(file.channels.size());
    for (const ChannelPtr& channel : file.channels) names.push_back(channel->info().name);
    remarks.push_back("choose its eeg and emg among " + join(names, " | "));
  }
  return {{path, false, join(remarks, " and ")}};
}

void search_folder(const Path& folder, int levels, FolderContent& content) {
  std::error_code ignored;
  std::vector<Path> paths(std::filesystem::directory_iterator(folder, ignored), {});
  sort_by_name(paths);
  for (const Path& path : paths) {
    const bool is_folder = is_directory(path, ignored);
    if (path.filename().string().starts_with('.') ||
        (!is_folder && !is_regular_file(path, ignored)))
      continue;
    try {
      if (!is_folder && is_manifest(path)) continue;
      const auto labels =
          is_folder || is_band_table(path, {}) ? std::nullopt : find_label_file(path, {});
      if (labels) {
        content.labels[path] = labels->hypnogram.epoch_seconds;
      } else if (const auto signal = as_signal(path)) {
        content.signals.push_back(*signal);
      } else if (is_folder && levels > 1) {
        search_folder(path, levels - 1, content);
      }
    } catch (const InputError&) {
      content.labels[path] = 0;  // It is like labels, but needs `codes` or an epoch length.
    }
  }
}

/// Finds the one label file whose name is the recording's, alone or with more after a separator.
Path labels_of(const Path& signal, const FolderContent& content) {
  std::string stem = stem_of(signal);
  if (stem.ends_with("_eeg")) stem.resize(stem.size() - 4);
  std::vector<Path> beside;
  std::vector<Path> elsewhere;
  for (const auto& [file, seconds] : content.labels) {
    const std::string name = file.stem().string();
    const auto is_its_own = [&](const FolderContent::Signal& other) {
      return other.path != signal && stem_of(other.path).size() > stem.size() &&
             name.starts_with(stem_of(other.path));
    };
    const bool is_alike =
        name.starts_with(stem) &&
        (name.size() == stem.size() ||
         std::string_view("_-. ").find(name[stem.size()]) != std::string_view::npos);
    if (file.parent_path() == signal ||
        (is_alike && std::ranges::none_of(content.signals, is_its_own))) {
      (file.parent_path() == signal.parent_path() || file.parent_path() == signal ? beside
                                                                                  : elsewhere)
          .push_back(file);
    }
  }
  if (beside.empty() && !has_namesake(signal, content)) beside = elsewhere;
  const auto exact =
      std::ranges::find(beside, stem, [](const Path& file) { return file.stem().string(); });
  if (exact != beside.end()) return *exact;
  return beside.size() == 1 ? beside.front() : Path();
}

/// Tells whether a manifest in the folder, such as the one of `dormouse simulate`, says so.
bool holds_simulation(const Path& folder) {
  const auto quiet = DiagnosticScope::quiet();
  try {
    return read_dataset(folder / "dataset.yaml").simulated;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::string draft_sheet(const Path& folder, const Path& base) {
  constexpr int kMaxLevels = 4;
  FolderContent content;
  {
    const auto quiet = DiagnosticScope::quiet();
    search_folder(folder, kMaxLevels, content);
  }
  if (content.signals.empty()) return {};
  const auto from_base = [&](const Path& path) {
    return path.empty() ? "" : relative_name(path, base);
  };
  double epoch_seconds = kDefaultEpochSeconds;
  std::vector<std::vector<std::string>> rows;
  for (const auto& [path, is_table, remark] : content.signals) {
    std::string id = stem_of(path);
    if (has_namesake(path, content)) {
      id = (path.lexically_relative(folder).parent_path() / id).string();
      std::ranges::replace(id, '/', '-');
    }
    const Path labels = labels_of(path, content);
    if (!labels.empty() && content.labels.at(labels) > 0) epoch_seconds = content.labels.at(labels);
    if (!remark.empty()) note("{}: {}", path.string(), remark);
    rows.push_back({id, animal_in(id), "", "", is_table ? "" : from_base(path),
                    is_table ? from_base(path) : "", from_base(labels), "", "", "", ""});
  }
  for (std::vector<std::string>& row : rows) row.push_back(csv_number(epoch_seconds));
  rows.insert(rows.begin(), {"id", "subject", "group", "condition", "signal", "table", "labels",
                             "eeg", "emg", "rate", "lights", "epoch_seconds"});
  if (std::ranges::none_of(content.signals, &FolderContent::Signal::is_table)) {
    for (std::vector<std::string>& row : rows) row.erase(row.begin() + 5);
  }
  if (holds_simulation(folder)) {
    for (std::vector<std::string>& row : rows)
      row.emplace_back(&row == rows.data() ? "simulated" : "true");
  }
  note(
      "This is a draft of {} recording{}. The subjects and the labels are guessed from the names, "
      "so check them, and fill in group, condition and lights",
      content.signals.size(), content.signals.size() == 1 ? "" : "s");
  return csv_text(rows);
}

}  // namespace dormouse::workflows
