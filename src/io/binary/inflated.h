#pragma once

#include "io/binary/numbers.h"

namespace dormouse::binary {

struct InflatedBytes {
  Index size = 0;
  ByteReader read;
};

/// Gives any stretch of the content of a zlib stream, which takes `length` bytes from `offset` on.
/// The stream is unpacked once at the start, and the file at `path` is refused if it is corrupt.
/// What stays in memory is about 4% of the content.
InflatedBytes inflated_bytes(const Path& path, ByteReader file, Index offset, Index length);

}  // namespace dormouse::binary
