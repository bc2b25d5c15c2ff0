// Signals in another program's HDF5 file: each numeric vector, or row or column of a matrix.
#include <algorithm>
#include <array>

#include "core/error.h"
#include "core/text.h"
#include "io/recordings/recording_formats.h"
#include "io/text/text_file.h"
#include "storage/hdf5.h"

namespace dormouse {
namespace {

using hdf5::checked;
using hdf5::Handle;

/// Holds the unpacked chunks of one array, so that reading in blocks unpacks each only once.
constexpr std::size_t kChunkCacheBytes = 32 << 20;

class DatasetChannel final : public Channel {
 public:
  /// `corner` is where the channel starts, and time runs along `axis`.
  DatasetChannel(ChannelInfo info, Path path, std::shared_ptr<Handle> dataset,
                 std::array<hsize_t, 2> corner, Index axis, double gain)
      : Channel(std::move(info)),
        path_(std::move(path)),
        dataset_(std::move(dataset)),
        corner_(corner),
        axis_(axis),
        gain_(static_cast<float>(gain)) {}

  void read(Index first, std::span<float> out) const override {
    ensure(first >= 0 && first + std::ssize(out) <= info().samples, "samples inside the channel");
    if (out.empty()) return;
    std::array<hsize_t, 2> start = corner_;
    std::array<hsize_t, 2> count = {1, 1};
    start[axis_] = first;
    count[axis_] = out.size();
    const auto held = hdf5::lock();
    try {
      const Handle stored(H5Dget_space(*dataset_));
      checked(H5Sselect_hyperslab(stored, H5S_SELECT_SET, start.data(), nullptr, count.data(),
                                  nullptr));
      // The space in memory must have the same rank, or HDF5 copies value by value.
      const Handle wanted(
          H5Screate_simple(H5Sget_simple_extent_ndims(stored), count.data(), nullptr));
      checked(H5Dread(*dataset_, H5T_NATIVE_FLOAT, wanted, stored, H5P_DEFAULT, out.data()));
    } catch (const hdf5::Error& error) {
      hdf5::refuse_damaged(path_, error.what());
    }
    for (float& value : out) value *= gain_;
  }

 private:
  Path path_;
  std::shared_ptr<Handle> dataset_;
  std::array<hsize_t, 2> corner_;
  Index axis_;
  float gain_;
};

/// Lists the paths of all datasets, sorted. Soft and external links are not followed.
std::vector<std::string> dataset_names(hid_t file) {
  std::vector<std::string> names;
  const auto visit = [](hid_t, const char* name, const H5O_info_t* info, void* list) -> herr_t {
    auto& found = *static_cast<std::vector<std::string>*>(list);
    if (info->type == H5O_TYPE_DATASET) found.emplace_back(name);
    return std::ssize(found) > kMaxChannels ? 1 : 0;
  };
#if H5_VERSION_GE(1, 12, 0)
  const herr_t status =
      H5Ovisit3(file, H5_INDEX_NAME, H5_ITER_NATIVE, visit, &names, H5O_INFO_BASIC);
#else
  const herr_t status =
      H5Ovisit2(file, H5_INDEX_NAME, H5_ITER_NATIVE, visit, &names, H5O_INFO_BASIC);
#endif
  if (checked(status) > 0) {
    throw hdf5::Error(fmt::format("it holds more than {} arrays", kMaxChannels));
  }
  std::ranges::sort(names);
  return names;
}

bool is_numeric(hid_t type) {
  return H5Tget_class(type) == H5T_INTEGER || H5Tget_class(type) == H5T_FLOAT;
}

std::optional<double> number_attribute(hid_t object, const char* name) {
  if (checked(H5Aexists(object, name)) == 0) return {};
  const Handle attribute(H5Aopen(object, name, H5P_DEFAULT));
  if (!is_numeric(Handle(H5Aget_type(attribute))) ||
      H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) {
    return parse_number(hdf5::text_attribute(object, name));
  }
  double value = 0;
  checked(H5Aread(attribute, H5T_NATIVE_DOUBLE, &value));
  return value;
}

class SignalFinder {
 public:
  SignalFinder(const Path& path, const ReadOptions& options)
      : path_(path),
        options_(options),
        file_(hdf5::open_file(path, "recording")),
        names_(dataset_names(file_)) {}

  RecordingFile find() {
    if (const std::string kind = hdf5::format_name(file_); !kind.empty()) {
      refuse("{}: this is a {} file of dormouse. Give the recording", path_.string(), kind);
    }
    RecordingFile recording = {.format = "HDF5"};
    for (const std::string& name : names_) add_dataset(name, recording);
    if (recording.channels.empty()) {
      refuse("{}: this HDF5 file holds no signal. Save numeric vectors named EEG and EMG",
             path_.string());
    }
    return recording;
  }

 private:
  /// Lists the dataset, then each group above it.
  static std::vector<std::string> places_of(std::string name) {
    std::vector<std::string> places = {name};
    for (std::size_t slash; (slash = name.rfind('/')) != std::string::npos;) {
      name.resize(slash);
      places.push_back(name);
    }
    places.emplace_back(".");
    return places;
  }

  std::optional<double> number_dataset(const std::string& name) const {
    if (!std::ranges::binary_search(names_, name)) return {};
    const Handle dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
    if (!is_numeric(Handle(H5Dget_type(dataset))) ||
        H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset))) != 1) {
      return {};
    }
    check_storage(dataset, name, 1);
    double value = 0;
    checked(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, &value));
    return value;
  }

  /// Finds the sampling rate that is stated nearest to a dataset, as an attribute or as a dataset
  /// of one number.
  double rate_of(const std::string& name) const {
    for (const std::string& place : places_of(name)) {
      const Handle object(H5Oopen(file_, place.c_str(), H5P_DEFAULT));
      for (const char* key : kRateNames) {
        auto rate = number_attribute(object, key);
        if (!rate) rate = number_dataset(place == "." ? key : place + "/" + key);
        if (rate && is_sampling_rate(*rate)) return *rate;
      }
    }
    return given_rate(path_, options_);
  }

  std::string unit_of(const std::string& name) const {
    for (const std::string& place : places_of(name)) {
      const Handle object(H5Oopen(file_, place.c_str(), H5P_DEFAULT));
      for (const char* key : {"unit", "units"}) {
        const std::string unit = hdf5::text_attribute(object, key);
        if (!unit.empty()) return as_utf8(unit);
      }
    }
    return {};
  }

  /// Refuses a dataset unless its values are in this file, in chunks that can be unpacked.
  void check_storage(hid_t dataset, const std::string& name, double values) const {
    constexpr double kMaxZlibRatio = 1032;  // zlib cannot shrink data by more than this
    constexpr double kMaxChunkBytes = 256 << 20;
    const Handle properties(H5Dget_create_plist(dataset));
    const auto value_bytes = static_cast<double>(H5Tget_size(Handle(H5Dget_type(dataset))));
    std::array<hsize_t, H5S_MAX_RANK> chunk{};
    const bool chunked = H5Pget_layout(properties) == H5D_CHUNKED;
    double chunk_bytes = value_bytes;
    for (int i = 0; chunked && i < checked(H5Pget_chunk(properties, H5S_MAX_RANK, chunk.data()));
         ++i) {
      chunk_bytes *= static_cast<double>(chunk[i]);
    }
    const int filters = checked(H5Pget_nfilters(properties));
    if (H5Pget_layout(properties) == H5D_VIRTUAL || H5Pget_external_count(properties) > 0 ||
        chunk_bytes > kMaxChunkBytes || (filters > 0 && H5Pall_filters_avail(properties) <= 0)) {
      refuse(
          "{}: '{}' lies in other files, has chunks over 256 MB, or has a compression other than "
          "gzip. Save it again, with compression='gzip' or none",
          path_.string(), name);
    }
    const auto stored = std::min<double>(H5Dget_storage_size(dataset), file_size(path_));
    if (values * value_bytes > stored * (filters > 0 ? kMaxZlibRatio : 1)) {
      throw hdf5::Error(fmt::format("'{}' claims more values than it stores", name));
    }
  }

  void add_dataset(const std::string& name, RecordingFile& recording) const {
    const Handle access(H5Pcreate(H5P_DATASET_ACCESS));
    checked(H5Pset_chunk_cache(access, H5D_CHUNK_CACHE_NSLOTS_DEFAULT, kChunkCacheBytes, 1));
    const auto dataset = std::make_shared<Handle>(H5Dopen2(file_, name.c_str(), access));
    const std::vector<Index> shape = hdf5::shape_of(*dataset);
    if (!is_numeric(Handle(H5Dget_type(*dataset))) || shape.empty() || shape.size() > 2) return;
    const Index axis = std::ranges::max_element(shape) - shape.begin();
    const Index channels = shape.size() == 2 ? shape[1 - axis] : 1;
    if (shape[axis] < 2 || channels < 1) return;
    check_storage(*dataset, name, static_cast<double>(shape[axis]) * static_cast<double>(channels));

    // Neurodata Without Borders stores integers with this factor to their unit.
    const double gain = number_attribute(*dataset, "conversion").value_or(1);
    ChannelInfo info{as_utf8(name), rate_of(name), shape[axis]};
    const std::string unit = unit_of(name);
    for (Index c = 0; c < channels; ++c) {
      std::array<hsize_t, 2> corner{};
      corner[1 - axis] = c;
      if (channels > 1) info.name = fmt::format("{} {}", as_utf8(name), c + 1);
      add_channel(recording, path_,
                  std::make_shared<DatasetChannel>(info, path_, dataset, corner, axis, gain), unit);
    }
  }

  const Path& path_;
  const ReadOptions& options_;
  Handle file_;
  std::vector<std::string> names_;
};

}  // namespace

std::optional<RecordingFile> open_hdf5_recording(const Path& path, const ReadOptions& options) {
  if (first_bytes(path, 4) != "\x89HDF") return {};
  const auto held = hdf5::lock();
  try {
    return SignalFinder(path, options).find();
  } catch (const hdf5::Error& error) {
    hdf5::refuse_damaged(path, error.what());
  }
}

}  // namespace dormouse
