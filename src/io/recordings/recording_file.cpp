#include "io/recordings/recording_file.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

constexpr std::array kReaders = {open_edf, open_mat_recording, open_npy_recording,
                                 open_hdf5_recording, open_text_recording};

/// Refuses formats that are easily turned into one that we read, and says how.
void refuse_convertible(const Path& path) {
  const std::string start = first_bytes(path, 4);
  if (start == "PAR1") {
    refuse(
        "{}: this is a Parquet file. Convert it with: python3 -c \"import sys, pandas; "
        "pandas.read_parquet(sys.argv[1]).to_csv(sys.argv[2], index=False)\" IN.parquet OUT.csv",
        path.string());
  }
  if (start == "PK\3\4") {
    refuse("{}: this is a ZIP archive, such as .npz or .xlsx. Unpack it, or save it as CSV",
           path.string());
  }
}

/// Returns the channel at `position`, taken to be stored in the user's `unit`, if there is one.
ChannelPtr in_unit(const Path& path, const RecordingFile& file, Index position,
                   const std::string& unit) {
  const ChannelPtr& channel = file.channels[position];
  if (unit.empty()) return channel;
  const std::string& stored = file.stored_units[position];
  const bool converted = channel->info().unit == "uV";
  const double factor = *microvolts_per(unit) / (converted ? *microvolts_per(stored) : 1);
  if (converted && factor == 1) return channel;
  if (!channel->info().unit.empty()) {
    note("{}: reading '{}' in {} as asked, although the file states {}", path.string(),
         channel->info().name, unit, stored);
  }
  return in_microvolts(channel, factor);
}

RecordingFile open_as_stored(const Path& path, const ReadOptions& options) {
  if (!options.unit.empty() && !microvolts_per(options.unit)) {
    refuse("{}: '{}' is not a unit of voltage. Give --unit V, mV or uV", path.string(),
           options.unit);
  }
  if (options.rate && !is_sampling_rate(*options.rate)) {
    refuse("{}: {} Hz is not a sampling rate. Correct --rate", path.string(), *options.rate);
  }
  std::error_code ignored;
  const bool folder = std::filesystem::is_directory(path, ignored);
  if (!folder) check_input(path, "recording");
  refuse_convertible(path);
  for (const auto reader : kReaders) {
    if (auto file = reader(path, options)) {
      if (options.start) file->start = options.start;
      return std::move(*file);
    }
  }
  refuse(
      "{}: {}. Give an EDF, BDF, MAT, HDF5, NumPy or CSV file, or a folder with EEG.mat and "
      "EMG.mat",
      path.string(),
      folder ? "this folder holds no readable EEG.mat"
             : "this is not a recording in a known format");
}

/// Refuses a rate from the user that none of `channels` has.
void check_rate(const Path& path, const std::vector<ChannelPtr>& channels,
                std::optional<double> rate) {
  constexpr double kMaxRateError = 1e-4;  // a fraction, which allows for a rate typed to 5 digits
  const auto matches = [&](const ChannelPtr& channel) {
    return std::abs(channel->info().rate / *rate - 1) < kMaxRateError;
  };
  if (!rate || channels.empty() || std::ranges::any_of(channels, matches)) return;
  refuse(
      "{}: the file stores '{}' at {:g} Hz, but the rate given is {:g} Hz. Leave out --rate, or "
      "`rate` in a manifest",
      path.string(), channels[0]->info().name, channels[0]->info().rate, *rate);
}

class ChannelChooser {
 public:
  ChannelChooser(const Path& path, const RecordingFile& file) : path_(path.string()) {
    for (const ChannelPtr& channel : file.channels) names_.push_back(channel->info().name);
  }

  /// Finds a channel by exact name, then in any case, then as `#N`. Returns nothing for an empty
  /// `name`.
  std::optional<Index> named(const std::string& name, const char* flag) {
    const std::string wanted(trim(name));
    if (wanted.empty()) return {};
    auto found = matching([&](Index i) { return names_[i] == wanted; });
    if (found.empty())
      found = matching([&](Index i) { return lowercase(names_[i]) == lowercase(wanted); });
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
    const auto found = matching([&](Index i) {
      return lowercase(names_[i]).find(lowercase(word)) != std::string::npos && !taken(i);
    });
    return only(found, fmt::format("named like {}", word), flag, if_none);
  }

 private:
  bool taken(Index position) const { return std::ranges::count(chosen_, position) > 0; }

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
  std::vector<std::string> names_;
  std::vector<Index> chosen_;
};

/// Where one rate is given for all channels, unequal lengths show that it cannot hold for all.
void check_same_length(const Path& path, const ChannelInfo& eeg, const ChannelInfo& other) {
  const double allowed_seconds = 1 + 1 / std::min(eeg.rate, other.rate);
  if (std::abs(eeg.duration_seconds() - other.duration_seconds()) <= allowed_seconds) return;
  refuse("{}: '{}' has {} samples and '{}' has {}. Save both at the same rate and length",
         path.string(), eeg.name, eeg.samples, other.name, other.samples);
}

Recording choose(const Path& path, const RecordingFile& file, const ReadOptions& options) {
  ChannelChooser chooser(path, file);
  auto eeg = chooser.named(options.eeg, "--eeg");
  const auto second_eeg = chooser.named(options.second_eeg, "--second-eeg");
  auto emg = chooser.named(options.emg, "--emg");
  if (!eeg) eeg = chooser.containing("EEG", "--eeg");
  if (!emg && options.needs_emg) {
    emg = chooser.containing("EMG", "--emg",
                             ". This model needs an EMG. For recordings without one, train or fit "
                             "a model with --set features.emg=false");
  }

  const auto channel = [&](std::optional<Index> position) -> ChannelPtr {
    if (!position) return nullptr;
    check_same_length(path, file.channels[*eeg]->info(), file.channels[*position]->info());
    return in_unit(path, file, *position, options.unit);
  };
  check_rate(path, {file.channels[*eeg]}, options.rate);
  return {path.string(), channel(eeg), channel(second_eeg), channel(emg), file.start};
}

}  // namespace

RecordingFile open_recording_file(const Path& path, const ReadOptions& options) {
  RecordingFile file = with_warnings([&] { return open_as_stored(path, options); });
  check_rate(path, file.channels, options.rate);
  for (Index i = 0; i < std::ssize(file.channels); ++i) {
    const std::string unit = file.channels[i]->info().unit;
    if (unit.empty() || unit == "uV") file.channels[i] = in_unit(path, file, i, options.unit);
  }
  return file;
}

Recording open_recording(const Path& path, const ReadOptions& options) {
  return choose(path, open_as_stored(path, options), options);
}

Recording choose_channels(const Path& path, const RecordingFile& file, const ReadOptions& options) {
  ReadOptions converted = options;
  converted.unit.clear();
  return choose(path, file, converted);
}

}  // namespace dormouse
