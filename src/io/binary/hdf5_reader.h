#pragma once

// This header exposes the HDF5 library, so only the sources of `io` include it.

#include <optional>
#include <string>
#include <vector>

#include "io/binary/numbers.h"
#include "storage/hdf5.h"

namespace dormouse::binary {

/// Reads another program's HDF5 file, such as NWB or MAT 7.3. Objects are named by their paths
/// from the root, which is ".". Links to other files are never followed.
///
/// The caller holds `hdf5::lock()` and catches `hdf5::Error`. The numbers that `line` gives do both
/// for themselves, and keep the file open.
class Hdf5Reader {
 public:
  explicit Hdf5Reader(const Path& path);

  const Path& path() const { return path_; }
  hid_t file() const { return file_; }
  /// Both lists are sorted, and leave out what only a soft link names.
  const std::vector<std::string>& datasets() const { return datasets_; }
  const std::vector<std::string>& groups() const { return groups_; }
  /// Tells whether a dataset has this name, which may be a soft link.
  bool has_dataset(const std::string& name) const;

  /// Returns an empty text for an attribute that is absent or is no text.
  std::string text_attribute(const std::string& object, const char* name) const;
  /// Reads an attribute that is one number, or a text that spells one.
  std::optional<double> number_attribute(const std::string& object, const char* name) const;

  /// Returns the sizes of a dataset of numbers, and nothing for any other name.
  std::optional<std::vector<Index>> numeric_shape(const std::string& name) const;
  /// Reads a dataset that holds exactly one number.
  std::optional<double> number(const std::string& name) const;
  /// Reads a short dataset of texts. The list is empty for any other name.
  std::vector<std::string> texts(const std::string& name) const;
  /// Gives the numbers along `axis` of a vector or matrix, at `position` on the other axis. It
  /// refuses a dataset that cannot be read.
  NumbersPtr line(const std::string& name, Index axis = 0, Index position = 0) const;

 private:
  hdf5::Handle open_object(const std::string& name) const;
  void check_storage(hid_t dataset, const std::string& name) const;

  Path path_;
  hdf5::Handle file_;
  hdf5::Handle access_;
  std::vector<std::string> datasets_;
  std::vector<std::string> groups_;
};

}  // namespace dormouse::binary
