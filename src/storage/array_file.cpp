#include "storage/array_file.h"

#include <array>

#include "core/error.h"
#include "storage/checksum.h"
#include "storage/hdf5.h"
#include "storage/random_access_file.h"

namespace dormouse {

constexpr Index kValueBytes = sizeof(float);

/// Where an array lies in the file. HDF5 only describes it; the values go by plain reads and
/// writes.
struct ArrayExtent {
  Index offset = 0;  ///< bytes
  Index values = 0;

  Index offset_of(Index first, Index count) const {
    ensure(first >= 0 && first + count <= values, "a range inside the array");
    return offset + first * kValueBytes;
  }
};

namespace {

ArrayExtent extent_of(hid_t dataset, Index values) {
  if (values == 0) return {};
  return {hdf5::checked(static_cast<Index>(H5Dget_offset(dataset))), values};
}

std::string array_checksum(const RandomAccessFile& file, const ArrayExtent& extent) {
  constexpr Index kBlockValues = 1 << 16;  // part of the stored format
  std::string block;
  std::string parts;
  for (Index first = 0; first < extent.values; first += kBlockValues) {
    const Index count = std::min(kBlockValues, extent.values - first);
    block.resize(count * kValueBytes);
    file.read(extent.offset_of(first, count), std::as_writable_bytes(std::span(block)));
    parts += checksum(block);
  }
  return checksum(parts);
}

}  // namespace

struct ArrayFileWriter::State {
  State(Path path, const StoreFormat& format)
      : output(std::move(path)),
        file(hdf5::create_file(output.temporary(), format)),
        arrays(hdf5::create_group(file, "arrays")),
        raw(output.temporary(), RandomAccessFile::Mode::ReadWrite) {}

  AtomicOutput output;
  hdf5::Handle file;
  hdf5::Handle arrays;
  RandomAccessFile raw;
  std::mutex extents_mutex;
  std::map<std::string, ArrayExtent> extents;
};

ArrayFileWriter::ArrayFileWriter(Path path, const StoreFormat& format) {
  const auto held = hdf5::lock();
  state_ = std::make_unique<State>(std::move(path), format);
}

ArrayFileWriter::~ArrayFileWriter() = default;

void ArrayFileWriter::add(const std::string& name, Index rows, Index columns) {
  const auto held = hdf5::lock();
  const hdf5::Handle dataset =
      hdf5::create_dataset(state_->arrays, name, H5T_NATIVE_FLOAT, std::array{rows, columns});
  const std::lock_guard guard(state_->extents_mutex);
  state_->extents[name] = extent_of(dataset, rows * columns);
}

void ArrayFileWriter::write(const std::string& name, Index first_value,
                            std::span<const float> values) {
  std::unique_lock guard(state_->extents_mutex);
  const ArrayExtent extent = state_->extents.at(name);
  guard.unlock();
  state_->raw.write(extent.offset_of(first_value, std::ssize(values)), std::as_bytes(values));
}

void ArrayFileWriter::commit(const Store& metadata) {
  auto held = hdf5::lock();
  hdf5::checked(H5Fflush(state_->file, H5F_SCOPE_LOCAL));  // extends the file over unwritten parts
  held.unlock();
  std::map<std::string, std::string> checksums;
  for (const auto& [name, extent] : state_->extents) {
    checksums[name] = array_checksum(state_->raw, extent);
  }
  held.lock();
  for (const auto& [name, dataset] : hdf5::members(state_->arrays)) {
    hdf5::write_text_attribute(dataset, "checksum", checksums.at(name));
  }
  hdf5::write_store(hdf5::create_group(state_->file, "metadata"), metadata);
  state_->arrays.close();
  state_->file.close();
  held.unlock();
  state_->output.commit();
}

struct ArrayFile::State {
  explicit State(const Path& path) : raw(path) {}

  const ArrayExtent& extent(const std::string& name) const {
    const auto found = extents.find(name);
    if (found == extents.end()) hdf5::refuse_damaged(raw.path(), "'" + name + "' is missing");
    return found->second;
  }

  RandomAccessFile raw;
  Store metadata;
  std::map<std::string, ArrayExtent> extents;
};

ArrayFile::ArrayFile(const Path& path, const StoreFormat& format) {
  check_input(path, format.name);
  const auto state = std::make_shared<State>(path);
  std::map<std::string, std::string> checksums;
  try {
    const auto held = hdf5::lock();
    const hdf5::Handle file = hdf5::open_file(path, format.name);
    const Index version = hdf5::check_format(file, path, format);
    state->metadata = hdf5::read_store(hdf5::Handle(H5Gopen2(file, "metadata", H5P_DEFAULT)), path);
    state->metadata.put_integer("format_version", version);
    const hdf5::Handle arrays(H5Gopen2(file, "arrays", H5P_DEFAULT));
    for (const auto& [name, dataset] : hdf5::members(arrays)) {
      state->extents[name] = extent_of(dataset, hdf5::value_count(dataset));
      checksums[name] = hdf5::text_attribute(dataset, "checksum");
    }
  } catch (const hdf5::Error& error) {
    hdf5::refuse_damaged(path, error.what());
  }
  for (const auto& [name, extent] : state->extents) {
    state->metadata.check(array_checksum(state->raw, extent) == checksums[name],
                          fmt::format("'{}' does not match its checksum", name));
  }
  state_ = state;
}

const Store& ArrayFile::metadata() const { return state_->metadata; }

bool ArrayFile::has(const std::string& name) const { return state_->extents.contains(name); }

Index ArrayFile::size(const std::string& name) const { return state_->extent(name).values; }

void ArrayFile::read(const std::string& name, Index first_value, std::span<float> out) const {
  state_->raw.read(state_->extent(name).offset_of(first_value, std::ssize(out)),
                   std::as_writable_bytes(out));
}

}  // namespace dormouse
