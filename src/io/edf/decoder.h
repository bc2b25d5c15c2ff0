#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "io/edf/header.h"

namespace dormouse {

/// Turns one signal's stored integers into physical values, in microvolts where they are voltages.
class EdfDecoder {
 public:
  EdfDecoder(const EdfHeader& header, const EdfSignal& signal);

  /// For samples of 3 bytes, one byte past the last must be readable.
  void decode(const std::byte* stored, std::span<float> out) const;

 private:
  int sample_bytes_;
  /// Subtracting the zero as an integer keeps small values exact in single precision.
  std::int32_t zero_;
  float gain_;
  float remainder_;
};

}  // namespace dormouse
