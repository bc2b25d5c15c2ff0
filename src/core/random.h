#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "core/matrix.h"

namespace dormouse {

/// A seeded stream (SplitMix64). The distributions are ours because those of the standard library
/// differ between implementations, and a seed must mean the same everywhere.
class Random {
 public:
  explicit Random(std::uint64_t seed) : seed_(seed), state_(mix(seed)) {}

  /// Makes an independent stream, which depends on this one's seed and the name, not on what was
  /// drawn. Each purpose and each parallel job takes its own, so that none disturbs another.
  Random stream(std::string_view name, std::uint64_t number = 0) const;

  std::uint64_t bits() { return mix(state_ += 0x9E3779B97F4A7C15ULL); }
  /// Draws a number from [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  /// Draws a whole number from [0, count).
  Index below(Index count) { return static_cast<Index>(uniform() * static_cast<double>(count)); }
  bool chance(double probability) { return uniform() < probability; }
  double normal(double mean = 0, double sd = 1);
  /// Draws a position with a probability in proportion to its weight.
  Index pick(std::span<const double> weights);

  template <typename Value>
  void shuffle(std::vector<Value>& values) {
    for (Index i = std::ssize(values) - 1; i > 0; --i) std::swap(values[i], values[below(i + 1)]);
  }

 private:
  static std::uint64_t mix(std::uint64_t x) {
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9ULL;
    x = (x ^ (x >> 27)) * 0x94D049BB133111EBULL;
    return x ^ (x >> 31);
  }

  std::uint64_t seed_;
  std::uint64_t state_;
};

}  // namespace dormouse
