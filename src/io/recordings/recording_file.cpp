#include "io/recordings/recording_file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/recordings/channel_alignment.h"
#include "io/recordings/recording_formats.h"
#include "io/text/text_file.h"
#include "storage/hdf5.h"

namespace dormouse {
namespace {

constexpr std::array kReaders = {open_edf,
                                 open_mat_recording,
                                 open_npy_recording,
                                 open_hdf5_recording,
                                 open_parquet_recording,
                                 open_ephys_continuous,
                                 open_ephys_binary,
                                 open_intan,
                                 open_spike2,
                                 open_text_recording};

/// Refuses formats that are easily turned into one that we read, and says how.
void refuse_convertible(const Path& path) {
  const std::string start = first_bytes(path, 4);
  if (start.starts_with("S64") || start == "\xAC\x27\x91\xD6") {
    refuse(
        "{}: this is {}, which dormouse does not read. {}", path.string(),
        start[0] == 'S' ? "a 64-bit Spike2 file (.smrx)" : "an Intan stimulation file (.rhs)",
        start[0] == 'S' ? "Export it from Spike2 as .smr, MAT or EDF" : "Convert it to NWB or MAT");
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

/// Notes the arrays that are left out. If no other remains, the likeliest one's refusal is given.
void report_unreadable(const RecordingFile& file) {
  constexpr std::size_t kMaxNotes = 3;  // more would bury what else is said
  if (file.channels.empty() && !file.unreadable.empty()) {
    const auto eeg = std::ranges::find_if(
        file.unreadable, [](const auto& array) { return is_named_like(array.name, "eeg"); });
    throw InputError((eeg == file.unreadable.end() ? file.unreadable[0] : *eeg).refusal);
  }
  for (std::size_t i = 0; i < std::min(file.unreadable.size(), kMaxNotes); ++i) {
    note("'{}' is left out, which matters only if you need it. {}", file.unreadable[i].name,
         file.unreadable[i].refusal);
  }
  if (file.unreadable.size() > kMaxNotes) {
    note("{} more arrays are left out", file.unreadable.size() - kMaxNotes);
  }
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
  if (first_bytes(path, 21) == "onset\tduration\tstage\t" ||
      first_bytes(path, 21) == "onset\tduration\tstage\n")
    refuse("{}: this is a hypnogram. Give the recording, and any labels with --labels",
           path.string());
  for (const auto reader : kReaders) {
    if (auto file = reader(path, options)) {
      report_unreadable(*file);
      if (options.start) file->start = options.start;
      return std::move(*file);
    }
  }
  hdf5::refuse_if_in_use(path);
  if (const auto text = read_text_start(path); text || (!folder && file_size(path, ignored) == 0)) {
    refuse("{}: {}. Check the path, or export the signal again", path.string(),
           text ? "this text is not a recording in a known format, as it has no rows of samples"
                : "the file is empty");
  }
  if (folder) {
    refuse(
        "{0}: this folder holds no readable EEG.mat, and is not of Open Ephys or Intan. If it "
        "holds several recordings, name "
        "them, as in {0}/*.edf, or draft a sheet of them with `dormouse info {0} --out lab.csv`",
        path.string());
  }
  refuse(
      "{}: this is not a recording in a known format. Give an EDF, BDF, MAT, HDF5, NWB, NumPy, "
      "CSV, Parquet, Intan or Spike2 file, a "
      "folder of Open Ephys, or a folder with EEG.mat and EMG.mat",
      path.string());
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

Recording recording_of(const Path& path, const RecordingFile& file, const ChannelChoice& choice,
                       const ReadOptions& options) {
  check_rate(path, {file.channels[choice.eeg]}, options.rate);
  RecordingFile converted = file;
  for (const Index i : choice.positions())
    converted.channels[i] = in_unit(path, file, i, options.unit);
  Recording recording = aligned_recording(path, converted, choice);
  // A start that the user gave is that of the first sample which is read.
  if (options.start) recording.start = file.start;
  return recording;
}

}  // namespace

RecordingFile open_recording_file(const Path& path, const ReadOptions& options) {
  RecordingFile file = with_warnings([&] {
    RecordingFile stored = open_as_stored(path, options);
    std::vector<Index> all(stored.channels.size());
    std::iota(all.begin(), all.end(), 0);
    warn_of_gaps(path, stored, all);
    return stored;
  });
  return with_options(path, std::move(file), options);
}

RecordingFile with_options(const Path& path, RecordingFile file, const ReadOptions& options) {
  if (options.start) file.start = options.start;
  check_rate(path, file.channels, options.rate);
  for (Index i = 0; i < std::ssize(file.channels); ++i) {
    const std::string unit = file.channels[i]->info().unit;
    if (unit.empty() || unit == "uV") file.channels[i] = in_unit(path, file, i, options.unit);
  }
  return file;
}

Recording open_recording(const Path& path, const ReadOptions& options) {
  const RecordingFile file = open_as_stored(path, options);
  const ChannelChoice choice = find_channels(path, file, options);
  warn_of_gaps(path, file, choice.positions());
  return recording_of(path, file, choice, options);
}

Recording choose_channels(const Path& path, const RecordingFile& file, const ReadOptions& options) {
  ReadOptions converted = options;
  converted.unit.clear();
  return recording_of(path, file, find_channels(path, file, options), converted);
}

std::vector<Path> recording_files(const Path& path) {
  for (const auto list :
       {paired_files, open_ephys_continuous_files, open_ephys_binary_files, intan_files}) {
    if (std::vector<Path> files = list(path); !files.empty()) return files;
  }
  return {path};
}

}  // namespace dormouse
