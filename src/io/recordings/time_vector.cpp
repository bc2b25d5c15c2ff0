#include "io/recordings/time_vector.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/recordings/sample_times.h"

namespace dormouse {
namespace {

/// Returns nothing if the times are not those of samples at `rate`, in Hz.
std::optional<TimedSamples> place_at_rate(const SampleTimes& times, double rate) {
  constexpr double kMaxPeriodError = 0.2;  // The period is a first estimate, from rounded times.
  const auto period = usual_period(times);
  if (!period) return {};
  for (const double per_second :
       {1.0, 1e3, 1e6, 1e9, rate, 1 / 60.0, 1 / 3600.0, 1 / kSecondsPerDay}) {
    if (std::abs(*period * rate / per_second - 1) < kMaxPeriodError)
      return place_by_times(times, per_second);
  }
  return {};
}

}  // namespace

bool names_time_vector(std::string_view name) {
  constexpr std::array kNames = {"t",          "time", "times", "timestamp",
                                 "timestamps", "ts",   "tvec",  "seconds"};
  const std::string last = lowercase(name.substr(name.find_last_of("./") + 1));
  return std::ranges::find(kNames, last) != kNames.end();
}

void keep_gaps_of(const binary::NumbersPtr& times, const std::string& name, const Path& path,
                  RecordingFile& recording) {
  // Times in a struct or a group are those of its own channels only.
  const std::string owner = name.substr(0, name.find_last_of("./") + 1);
  const auto is_timed = [&](const ChannelInfo& info) {
    return info.samples == times->size() && info.name.starts_with(owner);
  };
  for (std::size_t c = 0; c < recording.channels.size(); ++c) {
    const ChannelInfo info = recording.channels[c]->info();
    if (!is_timed(info) || names_time_vector(info.name)) continue;
    try {
      const auto placed = place_at_rate(times_in(path.string(), times, times->size()), info.rate);
      if (!placed) continue;
      for (std::size_t other = c; other < recording.channels.size(); ++other) {
        ChannelPtr& channel = recording.channels[other];
        if (!is_timed(channel->info()) || channel->info().rate != info.rate) continue;
        RecordingFile spread;
        placed->timeline.add_to(spread, channel, {}, recording.details[other]);
        channel = spread.channels.front();
        recording.details[other] = spread.details.front();
        recording.duration_seconds = std::max(recording.duration_seconds, spread.duration_seconds);
      }
    } catch (const InputError& error) {
      warn("irregular-times", "the times in '{}' are not used, so gaps cannot be found ({})", name,
           error.what());
    }
    return;
  }
}

}  // namespace dormouse
