#pragma once

// What the readers of networks share. They parse a whole file in memory, and throw `Malformed` with
// the cause alone. The function that opened the file adds its name and the way out.

#include <cstring>
#include <string>

#include "io/matlab/mat5.h"

namespace dormouse::networks {

using Malformed = mat5::Error;
using mat5::Cursor;

/// This bounds a file and all that is unpacked from it. A trained SS-ANN takes well under 1 MB.
inline constexpr Index kMaxNetworkBytes = 16 << 20;

inline void require(bool condition, std::string_view otherwise) {
  if (!condition) throw Malformed(std::string(otherwise));
}

/// Takes a little-endian number off the front of `cursor`.
template <typename Number>
Number take_number(Cursor& cursor) {
  Number value{};
  const std::string_view bytes = cursor.take(sizeof value);
  std::memcpy(&value, bytes.data(), bytes.size());
  return value;
}

/// Makes a name from a file fit to stand in a message: short, and without control characters.
inline std::string printable(std::string_view name) {
  constexpr std::size_t kMaxLetters = 80;
  std::string shown(name.substr(0, kMaxLetters));
  for (char& letter : shown) {
    if (letter < ' ' || letter > '~') letter = '?';
  }
  return shown;
}

}  // namespace dormouse::networks
