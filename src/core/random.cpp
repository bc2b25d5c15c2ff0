#include "core/random.h"

#include <cmath>
#include <numbers>
#include <numeric>

namespace dormouse {

Random Random::stream(std::string_view name, std::uint64_t number) const {
  std::uint64_t seed = mix(seed_ + 1);
  for (const char c : name) seed = mix(seed + static_cast<unsigned char>(c));
  return Random(mix(mix(seed) + number));
}

double Random::normal(double mean, double sd) {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));
  return mean + sd * radius * std::cos(2 * std::numbers::pi * uniform());
}

Index Random::pick(std::span<const double> weights) {
  double remaining = uniform() * std::accumulate(weights.begin(), weights.end(), 0.0);
  Index last_possible = 0;
  for (Index i = 0; i < std::ssize(weights); ++i) {
    if (weights[i] <= 0) continue;
    last_possible = i;
    remaining -= weights[i];
    if (remaining < 0) break;
  }
  return last_possible;
}

}  // namespace dormouse
