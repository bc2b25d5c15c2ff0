// Signals in MAT files: vectors, the lines of a matrix, and either of them as a field of a struct.
#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/parallel.h"
#include "core/text.h"
#include "io/matlab/accusleep.h"
#include "io/matlab/mat_file.h"
#include "io/recordings/mat_from_spike2.h"
#include "io/recordings/recording_formats.h"
#include "io/recordings/time_vector.h"

namespace dormouse {
namespace {

/// Returns `data.` for `data.eeg` or for `data.raw.`, and an empty text at the top of the file.
std::string struct_of(const std::string& name) {
  return name.size() < 2 ? "" : name.substr(0, name.rfind('.', name.size() - 2) + 1);
}

Index length_of(const MatFile::Variable& variable) {
  return std::max(variable.rows, variable.columns);
}

/// Reads the sampling rate from a scalar such as `fs` in the struct `owner`, or else in the nearest
/// around it. Among several that disagree, the user's rate chooses.
std::optional<double> stored_rate(const MatFile& file, const std::string& owner,
                                  const ReadOptions& options) {
  std::vector<double> rates;
  std::vector<std::string> stated;
  for (const MatFile::Variable& variable : file.variables()) {
    if (length_of(variable) != 1 || !variable.name.starts_with(owner)) continue;
    const std::string field = lowercase(variable.name.substr(owner.size()));
    if (std::ranges::find(kRateNames, field) == kRateNames.end()) continue;
    // The shortest digits of a float give back a rate such as 992.06 that was saved as one.
    const std::string digits = fmt::format("{}", static_cast<float>(variable.values()->at(0)));
    const double rate = parse_number(digits).value_or(0);
    if (!is_sampling_rate(rate)) continue;
    if (options.rate && std::abs(rate / *options.rate - 1) < 1e-6) return options.rate;
    rates.push_back(rate);
    stated.push_back(variable.name + " = " + digits);
  }
  if (rates.empty())
    return owner.empty() ? std::nullopt : stored_rate(file, struct_of(owner), options);
  if (std::ranges::min(rates) != std::ranges::max(rates)) {
    refuse("{}: it states several sampling rates ({}). Choose one of them with --rate HZ",
           file.path().string(), join(stated));
  }
  return rates[0];
}

/// Gathers the channels of one MAT file, or of a pair with the EEG in one and the EMG in the other.
class MatSignals {
 public:
  MatSignals(const Path& path, const ReadOptions& options, std::vector<const MatFile*> files)
      : path_(path), options_(options), files_(std::move(files)) {}

  RecordingFile gather() && {
    add_each([](const MatFile::Variable& variable) {
      return variable.is_vector() && struct_of(variable.name).empty();
    });
    // Beside the signals themselves, structs and matrices hold settings or results.
    if (has_signal("eeg") && has_signal("emg")) return std::move(recording_);
    if (add_spike2_export(files_, recording_)) return std::move(recording_);
    // A matrix that is shorter than a vector is a result, such as a spectrogram.
    Index longest = 0;
    for (const MatFile::Variable& variable : files_[0]->variables()) {
      if (variable.is_vector()) longest = std::max(longest, length_of(variable));
    }
    const bool has_eeg = has_signal("eeg");
    add_each([&](const MatFile::Variable& variable) {
      return !variable.is_vector() && length_of(variable) >= longest &&
             (!has_eeg || is_named_like(variable.name, "emg")) &&
             std::min(variable.rows, variable.columns) <= kMaxMatrixChannels;
    });
    add_each([&](const MatFile::Variable& variable) {
      return variable.is_vector() && !struct_of(variable.name).empty() &&
             (!has_eeg || is_named_like(variable.name, "emg"));
    });
    return std::move(recording_);
  }

 private:
  /// Tells whether a vector at the top of a file is named like `word`, and is long enough to be it.
  bool has_signal(const char* word) const {
    constexpr Index kMinSamples = 100;  // fewer are settings, such as the numbers of channels
    return std::ranges::any_of(files_, [&](const MatFile* file) {
      return std::ranges::any_of(file->variables(), [&](const MatFile::Variable& variable) {
        return variable.is_vector() && struct_of(variable.name).empty() &&
               length_of(variable) >= kMinSamples && is_named_like(variable.name, word);
      });
    });
  }

  template <typename Test>
  void add_each(Test is_wanted) {
    for (const MatFile* file : files_) {
      for (const MatFile::Variable& variable : file->variables()) {
        if (length_of(variable) == 1 || !is_wanted(variable)) continue;
        // Each file of a pair may hold a copy of the same variable.
        if (file != files_[0] && files_[0]->find(variable.name) != nullptr) continue;
        add_if_readable(recording_, variable.name, [&] { add_variable(*file, variable); });
      }
    }
  }

  double rate_for(const MatFile& own, const std::string& owner) const {
    if (const auto rate = stored_rate(own, owner, options_)) return *rate;
    for (const MatFile* file : files_) {
      if (const auto rate = stored_rate(*file, "", options_)) return *rate;
    }
    return given_rate(path_, options_);
  }

  /// Time runs along the longer axis.
  void add_variable(const MatFile& file, const MatFile::Variable& variable) {
    const std::string owner = struct_of(variable.name);
    const double rate = rate_for(file, owner);
    std::string unit;
    for (std::string place = owner; !place.empty() && unit.empty(); place = struct_of(place)) {
      unit = file.text(place + "unit");
      if (unit.empty()) unit = file.text(place + "units");
    }
    const Index channels = std::min(variable.rows, variable.columns);
    for (Index c = 0; c < channels; ++c) {
      const std::string name = variable.name + (channels > 1 ? fmt::format(" {}", c + 1) : "");
      add_channel(recording_, path_, binary::channel_of(name, rate, variable.values(c)), unit,
                  {.group = owner, .aliases = {name.substr(owner.size())}});
    }
  }

  const Path& path_;
  const ReadOptions& options_;
  std::vector<const MatFile*> files_;
  RecordingFile recording_ = {.format = "MAT"};
};

}  // namespace

std::optional<RecordingFile> open_mat_recording(const Path& path, const ReadOptions& options) {
  const std::vector<Path> paths = paired_files(path);
  if (paths.empty() || !is_mat_file(paths.front())) return {};
  std::vector<std::optional<MatFile>> opened(paths.size());
  std::vector<const MatFile*> files(paths.size());
  parallel_for(std::ssize(paths),
               [&](Index i) { files[i] = &opened[i].emplace(paths[i], "recording"); });
  RecordingFile recording = MatSignals(path, options, files).gather();
  for (const MatFile::Variable& variable : files[0]->variables()) {
    if (!variable.is_vector() || !names_time_vector(variable.name)) continue;
    add_if_readable(recording, variable.name,
                    [&] { keep_gaps_of(variable.values(), variable.name, path, recording); });
  }
  if (recording.channels.empty() && recording.unreadable.empty()) {
    refuse(
        "{}: this MAT file holds no signal. Save the samples as numeric vectors named EEG and EMG",
        path.string());
  }
  return recording;
}

}  // namespace dormouse
