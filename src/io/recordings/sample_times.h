#pragma once

// For formats that store a time beside each sample, in place of a rate.

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "io/binary/numbers.h"
#include "io/recordings/sample_timeline.h"

namespace dormouse {

/// The times of a channel's samples, which may be rounded, jittered or missing (NaN).
struct SampleTimes {
  std::string source;  ///< names the file or array in messages
  Index count = 0;
  /// Is called for consecutive stretches, and may be called again from 0.
  std::function<void(Index first, std::span<double> out)> read;
};

/// Takes the first `count` of some stored numbers as times.
SampleTimes times_in(std::string source, const binary::NumbersPtr& numbers, Index count);

/// Estimates the time from one sample to the next near the start, in the unit of the times. Returns
/// nothing if they do not change.
std::optional<double> usual_period(const SampleTimes& times);

struct TimedSamples {
  double rate;           ///< Hz
  double start_seconds;  ///< the time of the first sample
  SampleTimeline timeline;
};

/// Reads all the times, of which `per_second` make a second, to find the rate and every gap.
/// Refuses times that step back, or that fit no one rate.
TimedSamples place_by_times(const SampleTimes& times, double per_second = 1);

}  // namespace dormouse
