// Signals in another program's HDF5 file: each numeric vector, or row or column of a matrix.
#include <algorithm>

#include "core/error.h"
#include "io/binary/hdf5_reader.h"
#include "io/recordings/nwb_recording.h"
#include "io/recordings/recording_formats.h"
#include "io/recordings/time_vector.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

/// Lists a dataset, then each group above it.
std::vector<std::string> places_of(std::string name) {
  std::vector<std::string> places = {name};
  for (std::size_t slash; (slash = name.rfind('/')) != std::string::npos;) {
    name.resize(slash);
    places.push_back(name);
  }
  places.emplace_back(".");
  return places;
}

/// Finds the sampling rate that is stated nearest to a dataset, as an attribute or as a dataset of
/// one number.
std::optional<double> nearest_rate(const binary::Hdf5Reader& file, const std::string& name) {
  for (const std::string& place : places_of(name)) {
    for (const char* key : kRateNames) {
      auto rate = file.number_attribute(place, key);
      if (!rate && place != name) rate = file.number(place + "/" + key);
      if (rate && is_sampling_rate(*rate)) return rate;
    }
  }
  return {};
}

std::string nearest_unit(const binary::Hdf5Reader& file, const std::string& name) {
  for (const std::string& place : places_of(name)) {
    for (const char* key : {"unit", "units"}) {
      if (std::string unit = file.text_attribute(place, key); !unit.empty()) return unit;
    }
  }
  return {};
}

void add_dataset(const binary::Hdf5Reader& file, const std::string& name,
                 const ReadOptions& options, RecordingFile& recording) {
  const std::vector<Index> shape = file.numeric_shape(name).value_or(std::vector<Index>());
  if (shape.empty() || shape.size() > 2) return;
  const Index axis = std::ranges::max_element(shape) - shape.begin();
  const Index channels = shape.size() == 2 ? shape[1 - axis] : 1;
  if (shape[axis] < 2 || channels < 1) return;
  if (channels > kMaxMatrixChannels) {
    refuse("{}: '{}' has more than {} channels. Save the EEG and EMG alone", file.path().string(),
           name, kMaxMatrixChannels);
  }

  const auto stated = nearest_rate(file, name);
  const double rate = stated ? *stated : given_rate(file.path(), options);
  const binary::Scale scale{file.number_attribute(name, "conversion").value_or(1)};
  const std::string unit = nearest_unit(file, name);
  const std::string label = as_utf8(name);
  for (Index c = 0; c < channels; ++c) {
    add_channel(recording, file.path(),
                binary::channel_of(channels > 1 ? fmt::format("{} {}", label, c + 1) : label, rate,
                                   file.line(name, axis, c), scale),
                unit, {.group = label.substr(0, label.rfind('/') + 1)});
  }
}

RecordingFile read_datasets(const binary::Hdf5Reader& file, const ReadOptions& options) {
  if (const std::string kind = hdf5::format_name(file.file()); !kind.empty()) {
    refuse("{}: this is a {} file of dormouse. Give the recording", file.path().string(), kind);
  }
  RecordingFile recording = {.format = "HDF5"};
  for (const std::string& name : file.datasets()) {
    add_if_readable(recording, as_utf8(name), [&] { add_dataset(file, name, options, recording); });
  }
  for (const std::string& name : file.datasets()) {
    if (!names_time_vector(name) ||
        file.numeric_shape(name).value_or(std::vector<Index>()).size() != 1)
      continue;
    add_if_readable(recording, as_utf8(name),
                    [&] { keep_gaps_of(file.line(name), as_utf8(name), file.path(), recording); });
  }
  if (recording.channels.empty() && recording.unreadable.empty()) {
    hdf5::refuse_if_in_use(file.path());
    refuse("{}: this HDF5 file holds no signal. Save numeric vectors named EEG and EMG",
           file.path().string());
  }
  return recording;
}

}  // namespace

std::optional<RecordingFile> open_hdf5_recording(const Path& path, const ReadOptions& options) {
  if (first_bytes(path, 4) != "\x89HDF") return {};
  const auto held = hdf5::lock();
  try {
    const binary::Hdf5Reader file(path);
    return is_nwb(file) ? read_nwb(file, options) : read_datasets(file, options);
  } catch (const hdf5::Error& error) {
    hdf5::refuse_damaged(path, error.what());
  }
}

}  // namespace dormouse
