#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "io/recordings/recording_file.h"

namespace dormouse::test {

/// The first sample of a gap, and the number of samples in it.
using Gap = std::pair<Index, Index>;

/// Checks that a channel has NaN in exactly the `gaps`, and around them `stored` values, of which
/// `value` gives each in turn.
inline testing::AssertionResult holds(const Channel& channel, Index stored,
                                      const std::function<double(Index)>& value,
                                      const std::vector<Gap>& gaps = {}) {
  std::vector<double> expected(stored);
  for (Index i = 0; i < stored; ++i) expected[i] = value(i);
  for (const auto& [first, count] : gaps) expected.insert(expected.begin() + first, count, NAN);
  if (channel.info().samples != std::ssize(expected)) {
    return testing::AssertionFailure()
           << channel.info().samples << " samples, not " << expected.size();
  }
  // Blocks of a prime length begin at every kind of place in a file's own blocks.
  std::vector<float> block;
  for (Index first = 0; first < std::ssize(expected); first += std::ssize(block)) {
    block.resize(std::min<Index>(first < 5000 ? 251 : 70'001, std::ssize(expected) - first));
    channel.read(first, block);
    for (Index i = 0; i < std::ssize(block); ++i) {
      const double right = expected[first + i];
      if (std::isnan(right) ? std::isnan(block[i])
                            : std::abs(block[i] - right) <= 1e-6 * std::abs(right))
        continue;
      return testing::AssertionFailure()
             << "sample " << first + i << " is " << block[i] << ", not " << right;
    }
  }
  return testing::AssertionSuccess();
}

inline std::vector<std::string> channel_names(const RecordingFile& file) {
  std::vector<std::string> names;
  names.reserve(file.channels.size());
  for (const ChannelPtr& channel : file.channels) names.push_back(channel->info().name);
  return names;
}

inline std::string start_text(const std::optional<Moment>& start) {
  return start ? format_moment(*start) : "none";
}

}  // namespace dormouse::test
