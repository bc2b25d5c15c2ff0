#include "io/binary/hdf5_reader.h"

#include <algorithm>
#include <array>

#include "core/text.h"
#include "io/text/text_file.h"

namespace dormouse::binary {
namespace {

using hdf5::checked;
using hdf5::Handle;

/// This holds the unpacked chunks of one array, so that reading in blocks unpacks each only once.
constexpr std::size_t kChunkCacheBytes = 32 << 20;
/// A list of more objects than this takes too long to be a recording's.
constexpr std::size_t kMaxObjects = 1'000'000;

class DatasetLine final : public Numbers {
 public:
  DatasetLine(Path path, Handle dataset, Index size, Index axis, Index position)
      : Numbers(size),
        path_(std::move(path)),
        dataset_(std::move(dataset)),
        axis_(axis),
        position_(position) {}

  void read(Index first, std::span<float> out) const override {
    fill(first, std::ssize(out), true, out.data());
  }
  void read(Index first, std::span<double> out) const override {
    fill(first, std::ssize(out), false, out.data());
  }

 private:
  void fill(Index first, Index count, bool as_floats, void* out) const {
    ensure(first >= 0 && first + count <= size(), "samples inside the channel");
    if (count == 0) return;
    std::array<hsize_t, 2> start{};
    std::array<hsize_t, 2> extent = {1, 1};
    start[axis_] = first;
    start[1 - axis_] = position_;
    extent[axis_] = count;
    const auto held = hdf5::lock();
    try {
      const Handle stored(H5Dget_space(dataset_));
      checked(H5Sselect_hyperslab(stored, H5S_SELECT_SET, start.data(), nullptr, extent.data(),
                                  nullptr));
      // The space in memory must have the same rank, or HDF5 copies value by value.
      const Handle wanted(
          H5Screate_simple(H5Sget_simple_extent_ndims(stored), extent.data(), nullptr));
      checked(H5Dread(dataset_, as_floats ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE, wanted, stored,
                      H5P_DEFAULT, out));
    } catch (const hdf5::Error& error) {
      hdf5::refuse_damaged(path_, error.what());
    }
  }

  Path path_;
  Handle dataset_;
  Index axis_;
  Index position_;
};

bool is_numeric(hid_t type) {
  return H5Tget_class(type) == H5T_INTEGER || H5Tget_class(type) == H5T_FLOAT;
}

Index count_of(hid_t dataset) {
  return H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset)));
}

}  // namespace

Hdf5Reader::Hdf5Reader(const Path& path)
    : path_(path),
      file_(hdf5::open_to_read(path, "input")),
      access_(H5Pcreate(H5P_DATASET_ACCESS)) {
  checked(H5Pset_chunk_cache(access_, H5D_CHUNK_CACHE_NSLOTS_DEFAULT, kChunkCacheBytes, 1));
  const auto forbid = [](const char*, const char*, const char*, const char*, unsigned*, hid_t,
                         void*) -> herr_t { return -1; };
  checked(H5Pset_elink_cb(access_, forbid, nullptr));
  const auto visit = [](hid_t, const char* name, const H5O_info_t* info, void* self) -> herr_t {
    auto& reader = *static_cast<Hdf5Reader*>(self);
    (info->type == H5O_TYPE_DATASET ? reader.datasets_ : reader.groups_).emplace_back(name);
    return reader.datasets_.size() + reader.groups_.size() > kMaxObjects ? 1 : 0;
  };
#if H5_VERSION_GE(1, 12, 0)
  const auto visit_all = H5Ovisit3;
#else
  const auto visit_all = H5Ovisit2;
#endif
  if (checked(visit_all(file_, H5_INDEX_NAME, H5_ITER_NATIVE, visit, this, H5O_INFO_BASIC)) > 0) {
    refuse("{}: it holds more than {} arrays and groups. Save the EEG and EMG alone", path.string(),
           kMaxObjects);
  }
  std::ranges::sort(datasets_);
  std::ranges::sort(groups_);
}

Handle Hdf5Reader::open_object(const std::string& name) const {
  return Handle(H5Oopen(file_, name.c_str(), access_));
}

bool Hdf5Reader::has_dataset(const std::string& name) const {
  const hid_t object = H5Oopen(file_, name.c_str(), access_);
  return object >= 0 && H5Iget_type(Handle(object)) == H5I_DATASET;
}

std::string Hdf5Reader::text_attribute(const std::string& object, const char* name) const {
  return as_utf8(hdf5::text_attribute(open_object(object), name));
}

std::optional<double> Hdf5Reader::number_attribute(const std::string& object,
                                                   const char* name) const {
  const Handle owner = open_object(object);
  if (checked(H5Aexists(owner, name)) == 0) return {};
  const Handle attribute(H5Aopen(owner, name, H5P_DEFAULT));
  if (!is_numeric(Handle(H5Aget_type(attribute))) ||
      H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) {
    return parse_number(hdf5::text_attribute(owner, name));
  }
  double value = 0;
  checked(H5Aread(attribute, H5T_NATIVE_DOUBLE, &value));
  return value;
}

std::optional<std::vector<Index>> Hdf5Reader::numeric_shape(const std::string& name) const {
  if (!has_dataset(name)) return {};
  const Handle dataset = open_object(name);
  if (!is_numeric(Handle(H5Dget_type(dataset)))) return {};
  return hdf5::shape_of(dataset);
}

std::optional<double> Hdf5Reader::number(const std::string& name) const {
  if (!numeric_shape(name)) return {};
  const Handle dataset = open_object(name);
  if (count_of(dataset) != 1) return {};
  check_storage(dataset, name);
  double value = 0;
  checked(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, &value));
  return value;
}

std::vector<std::string> Hdf5Reader::texts(const std::string& name) const {
  constexpr double kMaxBytes = 1 << 20;  // far more than the names of all electrodes take
  if (!has_dataset(name)) return {};
  const Handle dataset = open_object(name);
  const Handle type(H5Dget_type(dataset));
  const Index count = count_of(dataset);
  const std::size_t width = H5Tget_size(type);
  if (H5Tget_class(type) != H5T_STRING || count < 1 || 1.0 * count * width > kMaxBytes) return {};
  check_storage(dataset, name);
  std::vector<std::string> found;
  if (H5Tis_variable_str(type) > 0) {
    std::vector<char*> pointers(count);
    checked(
        H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, static_cast<void*>(pointers.data())));
    for (char* text : pointers) {
      found.push_back(as_utf8(text == nullptr ? "" : text));
      H5free_memory(text);
    }
    return found;
  }
  std::string all(count * width, '\0');
  checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, all.data()));
  for (Index i = 0; i < count; ++i) {
    const std::string_view padded = std::string_view(all).substr(i * width, width);
    found.push_back(as_utf8(padded.substr(0, padded.find('\0'))));
  }
  return found;
}

NumbersPtr Hdf5Reader::line(const std::string& name, Index axis, Index position) const {
  Handle dataset(H5Dopen2(file_, name.c_str(), access_));
  check_storage(dataset, name);
  const Index size = hdf5::shape_of(dataset).at(axis);
  return std::make_shared<DatasetLine>(path_, std::move(dataset), size, axis, position);
}

/// Refuses a dataset unless its values are all in this file, in chunks that can be unpacked.
void Hdf5Reader::check_storage(hid_t dataset, const std::string& name) const {
  constexpr double kMaxZlibRatio = 1032;  // zlib cannot shrink data by more than this
  constexpr double kMaxChunkBytes = 256 << 20;
  const Handle properties(H5Dget_create_plist(dataset));
  const auto value_bytes = static_cast<double>(H5Tget_size(Handle(H5Dget_type(dataset))));
  std::array<hsize_t, H5S_MAX_RANK> chunk{};
  const bool chunked = H5Pget_layout(properties) == H5D_CHUNKED;
  const int rank = chunked ? checked(H5Pget_chunk(properties, H5S_MAX_RANK, chunk.data())) : 0;
  double chunk_bytes = value_bytes;
  for (int i = 0; i < rank; ++i) chunk_bytes *= static_cast<double>(chunk[i]);
  const int filters = checked(H5Pget_nfilters(properties));
  if (H5Pget_layout(properties) == H5D_VIRTUAL || H5Pget_external_count(properties) > 0 ||
      chunk_bytes > kMaxChunkBytes || (filters > 0 && H5Pall_filters_avail(properties) <= 0)) {
    refuse(
        "{}: '{}' lies in other files, has chunks over 256 MB, or has a compression other than "
        "gzip. Save it again, with compression='gzip' or none",
        path_.string(), name);
  }
  double claimed = value_bytes;
  for (const Index size : hdf5::shape_of(dataset)) claimed *= static_cast<hsize_t>(size);
  const auto stored = std::min<double>(H5Dget_storage_size(dataset), file_size(path_));
  if (claimed > stored * (filters > 0 ? kMaxZlibRatio : 1)) {
    hdf5::refuse_if_in_use(path_);
    refuse("{}: '{}' claims more values than it stores, as if it was never filled. Save it again",
           path_.string(), name);
  }
}

}  // namespace dormouse::binary
