#pragma once

#include <memory>
#include <span>
#include <string>

#include "storage/store.h"

namespace dormouse {

/// Writes an HDF5 file of float arrays that are too large to hold in memory. Nothing appears at
/// `path` until `commit`.
class ArrayFileWriter {
 public:
  ArrayFileWriter(Path path, const StoreFormat& format);
  ~ArrayFileWriter();

  /// Sets space aside for an array, without filling it.
  void add(const std::string& name, Index rows, Index columns);
  /// Writes part of an array. `first_value` counts values in row-major order. It is safe from
  /// several threads.
  void write(const std::string& name, Index first_value, std::span<const float> values);
  void commit(const Store& metadata);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Reads parts of the arrays that an `ArrayFileWriter` wrote. Copies share the open file.
class ArrayFile {
 public:
  /// Refuses as `load_store` does. It verifies a checksum of each array, so it reads the file once.
  ArrayFile(const Path& path, const StoreFormat& format);

  const Store& metadata() const;
  bool has(const std::string& name) const;
  /// Returns the number of values in an array.
  Index size(const std::string& name) const;
  /// Reads part of an array. It is safe from several threads, and takes no lock.
  void read(const std::string& name, Index first_value, std::span<float> out) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace dormouse
