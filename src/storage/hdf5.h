#pragma once

// This header exposes the HDF5 library, so only the sources of `storage` and `io` include it.

#include <hdf5.h>

#include <mutex>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "storage/store.h"

namespace dormouse::hdf5 {

/// This lock must be held around every call into HDF5, which need not have been built for threads.
/// It also silences the library's own error printing. One thread may hold it several times.
[[nodiscard]] std::unique_lock<std::recursive_mutex> lock();

/// A call into the library failed. Readers report it as a damaged file.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

[[noreturn]] void throw_last_error();

template <typename Status>
Status checked(Status status) {
  if (status < 0) throw_last_error();
  return status;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  ~Handle();

  operator hid_t() const { return id_; }
  /// Closes the object. Unlike the destructor, it reports a failure.
  void close();

 private:
  hid_t id_;
};

/// Creates a file with our root attributes.
Handle create_file(const Path& path, const StoreFormat& format);
/// Refuses a file that is not HDF5 or is cut off. `what` is its role in messages.
Handle open_file(const Path& path, const char* what);
/// Opens any HDF5 file, also one with another header in front. It refuses one that is cut off.
Handle open_to_read(const Path& path, const char* what);
/// Refuses a file that a writer has locked, as HDF5 does. Such a file may look damaged until it is
/// closed.
void refuse_if_in_use(const Path& path);
/// Refuses a file of another kind or a newer version, and returns the version.
Index check_format(hid_t file, const Path& path, const StoreFormat& format);
/// Returns the NAME in the root attribute `format`, or nothing.
std::string format_name(hid_t file);
[[noreturn]] void refuse_damaged(const std::string& source, const std::string& problem);

// Names may be any text: what HDF5 would take for a path is escaped.
Handle create_group(hid_t parent, const std::string& name);
/// Creates a contiguous dataset, with its space set aside at once and not filled. An empty shape is
/// a scalar.
Handle create_dataset(hid_t parent, const std::string& name, hid_t type,
                      std::span<const Index> shape);
/// Opens the groups and datasets in a group. Links to other places are an error.
std::vector<std::pair<std::string, Handle>> members(hid_t group);
std::vector<Index> shape_of(hid_t dataset);
/// Counts the values of a dataset. It throws an `Error` if they cannot fit in the file.
Index value_count(hid_t dataset);

Handle text_type(std::size_t length);
void write_text_attribute(hid_t object, const char* name, const std::string& text);
/// Reads an attribute, and returns an empty text when it is absent or not a text.
std::string text_attribute(hid_t object, const char* name);

/// Writes a store into a group, with a checksum that `read_store` verifies.
void write_store(hid_t group, const Store& store);
Store read_store(hid_t group, const std::string& source);

}  // namespace dormouse::hdf5
