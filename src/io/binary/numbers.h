#pragma once

// Numbers as binary files store them, read a stretch at a time.

#include <cstddef>
#include <cstring>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "core/error.h"
#include "core/signal.h"
#include "storage/files.h"

namespace dormouse::binary {

/// A sequence of numbers in a file. Both reads are safe from several threads at once.
class Numbers {
 public:
  explicit Numbers(Index size) : size_(size) {}
  virtual ~Numbers() = default;

  Index size() const { return size_; }
  virtual void read(Index first, std::span<float> out) const = 0;
  /// Reads in double precision, which times, rates and sample numbers need.
  virtual void read(Index first, std::span<double> out) const = 0;
  double at(Index position) const;

 private:
  Index size_;
};

using NumbersPtr = std::shared_ptr<const Numbers>;

/// Fills `out` with the bytes from an offset on, which must all exist.
using ByteReader = std::function<void(Index offset, std::span<std::byte> out)>;

/// Opens a file, which stays open for as long as a copy of the reader lives.
ByteReader file_reader(const Path& path);

struct NumberType {
  char kind = 'f';  ///< f for floats of 4 or 8 bytes; i or u for integers of 1, 2, 4 or 8
  int bytes = 4;
  bool big_endian = false;
};

/// Says where `count` numbers lie. They are `step` bytes apart, within blocks if there are any.
struct Layout {
  Index offset = 0;  ///< of the first number, in bytes
  Index count = 0;
  Index step = 0;
  Index block_numbers = 0;  ///< 0 if there are no blocks
  Index block_bytes = 0;    ///< from the start of one block to that of the next
};

/// The caller must have checked that the layout lies within the bytes.
NumbersPtr stored_numbers(ByteReader bytes, NumberType type, Layout layout);

/// A physical value is (stored - zero) * gain + offset.
struct Scale {
  double gain = 1;
  double zero = 0;
  double offset = 0;
};

/// Makes a channel with no unit, at `rate` Hz.
ChannelPtr channel_of(std::string name, double rate, NumbersPtr numbers, Scale scale = {});

/// Reads a field of a header. Every machine that we build for is little-endian too.
template <typename Value>
Value little_endian(std::string_view bytes, std::size_t offset) {
  ensure(offset + sizeof(Value) <= bytes.size(), "a field inside its header");
  Value value;
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

}  // namespace dormouse::binary
