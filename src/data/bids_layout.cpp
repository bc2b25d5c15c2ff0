#include "data/bids_layout.h"

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "core/diagnostics.h"
#include "core/text.h"
#include "io/labels/bids_files.h"
#include "io/text/table.h"

namespace dormouse {
namespace {

/// Gives the parts of a recording's name that say whose sleep it holds, and when. Recordings that
/// share them, such as two acquisitions, were made at the same time.
std::string occasion_of(const DatasetRecording& recording) {
  std::vector<std::string> parts = split(recording.id, '_');
  std::erase_if(parts, [](const std::string& part) {
    return part.starts_with("acq-") || part.starts_with("recording-");
  });
  return join(parts, "_");
}

struct ListedChannel {
  std::string name;
  std::string type;  ///< In lower case.
  bool is_bad = false;

  bool is_named_like(const std::string& word) const {
    return lowercase(name).find(word) != std::string::npos;
  }
};

using ListedChannels = std::vector<ListedChannel>;

ListedChannels read_channel_list(const Path& path) {
  const Table table = read_table(path, "channels", {"name"});
  const auto word_in = [&](Index row, const char* header) {
    const auto column = table.column(header);
    return column ? lowercase(table.cell(row, *column)) : "";
  };
  ListedChannels channels;
  for (Index row = 0; row < table.rows(); ++row) {
    channels.push_back({table.cell(row, *table.column("name")), word_in(row, "type"),
                        word_in(row, "status") == "bad"});
  }
  return channels;
}

/// Keeps the channels that pass the test, unless none does.
template <typename Test>
void prefer(ListedChannels& channels, Test test) {
  if (std::ranges::any_of(channels, test)) std::erase_if(channels, std::not_fn(test));
}

/// Gives the name of the channel for `role`, which is "eeg" or "emg". It is empty where the list
/// does not decide, or agrees with the usual choice by name.
std::string listed_choice(const ListedChannels& all, const std::string& role) {
  const auto has_name = [&](const ListedChannel& channel) { return channel.is_named_like(role); };
  const auto has_type = [&](const ListedChannel& channel) {
    // Converters often give every channel the type EEG. Screws on the dura may be listed as ECOG.
    if (role == "emg") return channel.type == role;
    return (channel.type == role || channel.type == "ecog") && !channel.is_named_like("emg");
  };
  ListedChannels found = all;
  std::erase_if(found, [&](const ListedChannel& one) { return !has_type(one) && !has_name(one); });
  prefer(found, has_type);
  prefer(found, [](const ListedChannel& channel) { return !channel.is_bad; });
  prefer(found, has_name);
  if (found.size() != 1) return "";
  return has_name(found[0]) && std::ranges::count_if(all, has_name) == 1 ? "" : found[0].name;
}

/// `chosen` is the name of the channel for `role`, or empty for the one that is named like it.
void warn_if_bad(const ListedChannels& all, const std::string& chosen, const std::string& role,
                 const Path& list, const std::string& recording) {
  ListedChannels used = all;
  std::erase_if(used, [&](const ListedChannel& channel) {
    return chosen.empty() ? !channel.is_named_like(role)
                          : lowercase(channel.name) != lowercase(trim(chosen));
  });
  if (used.size() != 1 || !used[0].is_bad) return;
  warn("bad-channel",
       "{}: the channel '{}' is marked as bad, but is used for {}. Choose another with `{}` in the "
       "manifest, or leave the recording out",
       list.string(), used[0].name, recording, role);
}

}  // namespace

void attach_bids_events(const Path& root, const std::vector<Path>& events,
                        std::vector<DatasetRecording>& recordings) {
  std::map<Path, std::vector<DatasetRecording*>> heirs;
  for (DatasetRecording& recording : recordings) {
    const std::vector<Path> files = inherited_files(recording.signal, "events.tsv");
    if (!files.empty()) heirs[files.front()].push_back(&recording);
  }
  for (const auto& [file, users] : heirs) {
    std::set<std::string> occasions;
    for (const DatasetRecording* recording : users) occasions.insert(occasion_of(*recording));
    if (occasions.size() > 1) {
      warn(
          "shared-events",
          "{}: this file applies to {} recordings of different animals or times, so it cannot hold "
          "their stages. They stay unlabelled. Give each its own events file",
          file.string(), users.size());
    }
    for (DatasetRecording* recording : users) {
      if (occasions.size() == 1) recording->labels = file;
    }
  }
  const auto unused = std::ranges::count_if(events, [&](const Path& file) {
    return !heirs.contains(std::filesystem::absolute(file).lexically_normal());
  });
  if (unused > 0 && !recordings.empty()) {
    warn("labels-without-signal",
         "{}: {} event files have no EDF or BDF beside them, and are left out", root.string(),
         unused);
  }
}

void choose_bids_channels(DatasetRecording& recording) {
  const std::vector<Path> lists = inherited_files(recording.signal, "channels.tsv");
  if (lists.empty()) return;
  const ListedChannels channels = read_channel_list(lists.front());
  ReadOptions& read = recording.read_options;
  // A channel that the manifest gives one role is not free for another.
  ListedChannels free_channels = channels;
  std::erase_if(free_channels, [&](const ListedChannel& channel) {
    return channel.name == read.eeg || channel.name == read.second_eeg || channel.name == read.emg;
  });
  if (read.eeg.empty()) read.eeg = listed_choice(free_channels, "eeg");
  if (read.emg.empty()) read.emg = listed_choice(free_channels, "emg");
  warn_if_bad(channels, read.eeg, "eeg", lists.front(), recording.id);
  warn_if_bad(channels, read.emg, "emg", lists.front(), recording.id);
  if (read.second_eeg.empty()) return;
  warn_if_bad(channels, read.second_eeg, "second_eeg", lists.front(), recording.id);
}

}  // namespace dormouse
