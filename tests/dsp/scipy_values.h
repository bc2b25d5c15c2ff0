#pragma once

#include <cmath>
#include <fstream>
#include <span>
#include <sstream>

#include "core/signal.h"
#include "support/support.h"

namespace dormouse::test {

/// A broadband signal with an offset, which scipy_values.py makes too.
inline ChannelPtr noise(double rate, double seconds, Index seed = 0) {
  std::vector<float> samples(static_cast<Index>(rate * seconds));
  for (Index n = 0; n < std::ssize(samples); ++n) {
    samples[n] = (n * n * (7919 + seed) + n * 104729) % 10007 / 10007.0 * 100 - 45;
  }
  return memory_channel({.name = "noise", .rate = rate, .unit = "uV"}, std::move(samples));
}

inline testing::AssertionResult all_near(std::span<const float> values,
                                         std::span<const float> expected, double tolerance) {
  if (values.empty() || values.size() != expected.size()) {
    return testing::AssertionFailure() << values.size() << " values for " << expected.size();
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::abs(values[i] - expected[i]) <= tolerance) continue;
    return testing::AssertionFailure()
           << "[" << i << "] is " << values[i] << ", not " << expected[i];
  }
  return testing::AssertionSuccess();
}

inline testing::AssertionResult matches_scipy(const std::string& name,
                                              std::span<const float> values, double tolerance) {
  std::ifstream file(source_file("tests/dsp/scipy_values.txt"));
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(name + " ")) continue;
    std::istringstream fields(line.substr(name.size()));
    std::size_t size = 0, position = 0, step = 0;
    fields >> size >> position >> step;
    if (size != values.size()) {
      return testing::AssertionFailure() << name << ": " << values.size() << " values for " << size;
    }
    std::vector<float> sampled, expected;
    for (double value = 0; fields >> value; position += step) {
      sampled.push_back(values[position]);
      expected.push_back(value);
    }
    return all_near(sampled, expected, tolerance) << " in " << name;
  }
  return testing::AssertionFailure() << "no SciPy values for " << name;
}

}  // namespace dormouse::test
