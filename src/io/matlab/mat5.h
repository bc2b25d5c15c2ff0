#pragma once

// MAT version 5 at the level of bytes, for small files that are loaded whole, with their cells and
// objects. Signals are read through `MatFile`.

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "storage/random_access_file.h"

namespace dormouse::mat5 {

inline constexpr Index kHeaderBytes = 128;

// These are the numbers by which the format names the type of an element and the class of an array.
enum DataType {
  Int8 = 1,
  Uint8,
  Int16,
  Uint16,
  Int32,
  Uint32,
  Single,
  Double = 9,
  Int64 = 12,
  Uint64,
  Array = 14,
  Compressed,
  Utf8,
  Utf16,
  Utf32
};
enum ArrayClass {
  Cell = 1,
  Struct,
  Char = 4,
  FirstNumeric = 6,
  FirstInteger = 8,
  LastNumeric = 15,
  Opaque = 17
};

/// The bytes are not what the format allows. Callers add the file's name and the way out.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Takes little-endian values off the front of some bytes, never past their end.
class Cursor {
 public:
  explicit Cursor(std::string_view bytes) : bytes_(bytes) {}

  Index left() const { return std::ssize(bytes_); }
  std::string_view take(Index count);
  std::uint32_t word();

 private:
  std::string_view bytes_;
};

struct Value {
  enum class Kind { Other, Numbers, Text, Cells, Struct, Opaque };

  Kind kind = Kind::Other;
  std::string name;
  std::vector<Index> shape;
  std::vector<double> numbers;      ///< column-major
  std::string text;                 ///< the letters, or the class of an opaque value
  std::vector<std::string> fields;  ///< of a struct
  std::vector<Value> items;         ///< cells, a struct's values, or an opaque value's content

  /// Returns the value of a field, or null unless this is a struct with that field.
  const Value* find(std::string_view field) const;
  const Value& at(std::string_view field) const;
};

/// Checks that every variable is whole and passes its checksum. Returns the length in bytes of the
/// longest, uncompressed.
Index verify(const RandomAccessFile& file);

/// Parses the variables in the bytes that follow a little-endian header, of at most 16 MB
/// uncompressed.
std::vector<Value> parse(std::string_view bytes);

}  // namespace dormouse::mat5
