#include "io/recordings/channel_choice.h"

#include <algorithm>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

class ChannelChooser {
 public:
  ChannelChooser(const Path& path, const RecordingFile& file)
      : path_(path.string()), file_(file), details_(file.details) {
    for (const ChannelPtr& channel : file.channels) names_.push_back(channel->info().name);
    details_.resize(names_.size());
  }

  /// Finds a channel by exact name, then in any case, then by an alias, then as `#N`. Returns
  /// nothing for an empty `name`.
  std::optional<Index> named(const std::string& name, const char* flag) {
    const std::string wanted(trim(name));
    if (wanted.empty()) return {};
    const auto is_wanted = [&](const std::string& own) {
      return lowercase(own) == lowercase(wanted);
    };
    auto found = matching([&](Index i) { return names_[i] == wanted; });
    if (found.empty()) found = matching([&](Index i) { return is_wanted(names_[i]); });
    if (found.empty()) {
      // A matrix `data` would have given the channel `data 2`.
      refuse_unreadable([&](const std::string& array) {
        return is_wanted(array) || wanted.starts_with(array + " ");
      });
    }
    if (found.empty() && !parse_number(wanted)) {
      found =
          matching([&](Index i) { return std::ranges::any_of(details_[i].aliases, is_wanted); });
    }
    if (found.empty())
      found = matching([&](Index i) { return fmt::format("#{}", i + 1) == wanted; });
    // YAML and shells take # for a comment, so it may be left out unless a name is a number.
    if (found.empty() && std::ranges::none_of(names_, [](const auto& own) {
          return parse_number(own).has_value();
        })) {
      found = matching([&](Index i) { return std::to_string(i + 1) == wanted; });
    }
    return only(found, fmt::format("named '{}'", wanted), flag);
  }

  /// Finds the one channel with `word` in its name, among those not chosen yet. `if_none` ends the
  /// message when there is none.
  Index containing(const char* word, const char* flag, const char* if_none = "") {
    const std::string lower = lowercase(word);
    auto found = matching([&](Index i) { return !taken(i) && is_called(i, lower); });
    if (found.empty())
      found = matching([&](Index i) { return !taken(i) && details_[i].type == lower; });
    drop_short_arrays(found);
    if (found.empty()) {
      refuse_unreadable([&](const std::string& array) { return is_named_like(array, lower); });
    }
    return only(found, fmt::format("named like {}", word), flag, if_none);
  }

  bool has_only_eeg() const {
    return file_.unreadable.empty() && matching([&](Index i) {
                                         return !taken(i) &&
                                                (!is_called(i, "eeg") || is_called(i, "emg"));
                                       }).empty();
  }

 private:
  bool taken(Index position) const { return std::ranges::count(chosen_, position) > 0; }

  std::string_view own_name(Index position) const {
    return std::string_view(names_[position]).substr(details_[position].group.size());
  }

  /// The name of a group counts only if none of its channels has a name of its own for that signal.
  /// So `eeg_data.emg` and `eeg_data.time` are no EEG beside `eeg_data.eeg`.
  bool is_called(Index position, const std::string& word) const {
    const std::string& group = details_[position].group;
    if (is_named_like(own_name(position), word)) return true;
    if (!is_named_like(group, word) || is_named_like(own_name(position), "eeg") ||
        is_named_like(own_name(position), "emg")) {
      return false;
    }
    return matching([&](Index i) {
             return details_[i].group == group && is_named_like(own_name(i), word);
           })
        .empty();
  }

  /// Drops arrays that are far too short to be signal, such as a filter's band or times of events.
  void drop_short_arrays(std::vector<Index>& positions) const {
    constexpr double kMinShare = 0.001;  // of the longest; no two signals differ so much in rate
    const auto samples = [&](Index i) { return file_.channels[i]->info().samples; };
    Index longest = 0;
    for (const Index i : positions) longest = std::max(longest, samples(i));
    std::erase_if(positions, [&](Index i) { return samples(i) < kMinShare * longest; });
  }

  template <typename Test>
  void refuse_unreadable(Test is_wanted) const {
    for (const UnreadableArray& array : file_.unreadable) {
      if (is_wanted(array.name)) throw InputError(array.refusal);
    }
  }

  template <typename Test>
  std::vector<Index> matching(Test test) const {
    std::vector<Index> positions;
    for (Index i = 0; i < std::ssize(names_); ++i) {
      if (test(i)) positions.push_back(i);
    }
    return positions;
  }

  Index only(const std::vector<Index>& found, const std::string& description, const char* flag,
             const char* if_none = "") {
    if (found.size() != 1) {
      std::vector<std::string> list;
      list.reserve(names_.size());
      for (const auto& name : names_)
        list.push_back(fmt::format("#{} '{}'", list.size() + 1, name));
      refuse(
          "{0}: {1} {2}. Choose one with {3} NAME, or by position with {3} '#N'. The channels are: "
          "{4}{5}",
          path_, found.empty() ? "no channel is" : fmt::format("{} channels are", found.size()),
          description, flag, join(list), found.empty() ? if_none : "");
    }
    if (taken(found[0]))
      warn("channel-chosen-twice", "{}: channel '{}' is chosen twice", path_, names_[found[0]]);
    return chosen_.emplace_back(found[0]);
  }

  std::string path_;
  const RecordingFile& file_;
  std::vector<ChannelDetails> details_;
  std::vector<std::string> names_;
  std::vector<Index> chosen_;
};

}  // namespace

std::vector<Index> ChannelChoice::positions() const {
  std::vector<Index> all = {eeg};
  if (second_eeg) all.push_back(*second_eeg);
  if (emg) all.push_back(*emg);
  return all;
}

ChannelChoice find_channels(const Path& path, const RecordingFile& file,
                            const ReadOptions& options) {
  ChannelChooser chooser(path, file);
  auto eeg = chooser.named(options.eeg, "--eeg");
  const auto second_eeg = chooser.named(options.second_eeg, "--second-eeg");
  auto emg = chooser.named(options.emg, "--emg");
  if (!eeg) eeg = chooser.containing("EEG", "--eeg");
  if (!emg && options.needs_emg && !(options.can_lack_emg && chooser.has_only_eeg())) {
    emg = chooser.containing("EMG", "--emg",
                             ". This model needs an EMG. For recordings without one, add --set "
                             "features.emg=false, or train a model with it");
  }
  return {*eeg, second_eeg, emg};
}

}  // namespace dormouse
