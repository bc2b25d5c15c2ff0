#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "core/matrix.h"
#include "storage/files.h"

namespace dormouse {

/// An existing file, read and written at given positions. Safe from several threads without a lock.
/// It is not mapped, so a long recording does not count as resident memory.
class RandomAccessFile {
 public:
  enum class Mode { Read, ReadWrite };

  explicit RandomAccessFile(Path path, Mode mode = Mode::Read);
  ~RandomAccessFile();
  RandomAccessFile(const RandomAccessFile&) = delete;
  RandomAccessFile& operator=(const RandomAccessFile&) = delete;

  const Path& path() const { return path_; }
  Index size() const;
  /// Refuses a file that ends before `out` is full.
  void read(Index offset, std::span<std::byte> out) const;
  /// Reads `count` bytes, or fewer where the file ends.
  std::string bytes(Index offset, Index count) const;
  void write(Index offset, std::span<const std::byte> bytes) const;

 private:
  Path path_;
  int descriptor_;
};

/// Reads up to `count` bytes from the start of a regular file, and none from anything else.
std::string first_bytes(const Path& path, Index count);

}  // namespace dormouse
