#include "io/recordings/channel_alignment.h"

#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/recordings/sample_timeline.h"

namespace dormouse {
namespace {

ChannelDetails details_of(const RecordingFile& file, Index position) {
  return position < std::ssize(file.details) ? file.details[position] : ChannelDetails();
}

/// Returns when the first of some channels starts, in seconds from the start of the file.
double first_start(const RecordingFile& file, const std::vector<Index>& positions) {
  double first = INFINITY;
  for (const Index i : positions) first = std::min(first, details_of(file, i).delay_seconds);
  return first;
}

/// Tells whether two lengths in seconds differ no more than when one amplifier ran on a little.
/// A larger difference suggests two rates, such as 500 and 512 Hz, where the file states only one.
bool is_slight_difference(double shorter, double longer) {
  constexpr double kAlwaysSeconds = 5;
  constexpr double kAlwaysShare = 0.001;  // 992 and 1000 Hz differ by 0.008
  constexpr double kMaxSeconds = 60;
  constexpr double kMaxShare = 0.02;  // 500 and 512 Hz differ by 0.024
  return longer - shorter <= std::max({kAlwaysSeconds, kAlwaysShare * shorter,
                                       std::min(kMaxSeconds, kMaxShare * shorter)});
}

/// Cuts the channels to the part that all have, unless they end within about a second.
Recording common_part(Recording recording, bool has_own_rates) {
  std::vector<ChannelInfo> infos;
  for (const ChannelPtr& channel : {recording.eeg, recording.second_eeg, recording.emg}) {
    if (channel) infos.push_back(channel->info());
  }
  const auto [shortest, longest] = std::ranges::minmax(infos, {}, &ChannelInfo::duration_seconds);
  const double seconds = shortest.duration_seconds();
  const double surplus = longest.duration_seconds() - seconds;
  if (surplus <= 1 + 1 / std::min(shortest.rate, longest.rate)) return recording;
  const std::string message =
      fmt::format("{}: '{}' is {:g} s longer than '{}'. Only their common part of {:g} s is read",
                  recording.name, longest.name, surplus, shortest.name, seconds);
  if (is_slight_difference(seconds, seconds + surplus)) {
    note("{}", message);
  } else if (has_own_rates) {
    warn("unequal-channels", "{}", message);
  } else {
    refuse("{}: '{}' has {} samples and '{}' has {}. Save both at the same rate and length",
           recording.name, longest.name, longest.samples, shortest.name, shortest.samples);
  }
  return map_channels(std::move(recording), [&](const ChannelPtr& channel) {
    const auto samples = static_cast<Index>(std::ceil(seconds * channel->info().rate));
    return crop_channel(channel, 0, std::min(samples, channel->info().samples));
  });
}

}  // namespace

void warn_of_gaps(const Path& path, const RecordingFile& file,
                  const std::vector<Index>& positions) {
  const double first = first_start(file, positions);
  double longest = 0;
  std::vector<std::string> names;
  for (const Index i : positions) {
    const ChannelDetails details = details_of(file, i);
    const double late = details.delay_seconds - first;
    const double missing = details.gap_seconds + (late < kMinDelaySeconds ? 0 : late);
    if (missing > 0) names.push_back("'" + file.channels[i]->info().name + "'");
    longest = std::max(longest, missing);
  }
  if (names.empty()) return;
  warn("signal-gaps",
       "{}: {} gaps of {:g} s in all. They keep their place in time, as missing signal",
       path.string(),
       names.size() == positions.size() ? "the recording has"
       : names.size() == 1              ? names[0] + " has"
                                        : fmt::format("{} channels have", names.size()),
       longest);
}

Recording aligned_recording(const Path& path, const RecordingFile& file,
                            const ChannelChoice& choice) {
  const double first = first_start(file, choice.positions());
  bool has_own_rates = true;
  const auto channel = [&](std::optional<Index> position) -> ChannelPtr {
    if (!position) return nullptr;
    const ChannelDetails details = details_of(file, *position);
    has_own_rates = has_own_rates && details.has_own_rate;
    ChannelPtr whole = file.channels[*position];
    const bool together = details.delay_seconds - first < kMinDelaySeconds;
    const Index skipped =
        std::llround((together ? details.delay_seconds : first) * whole->info().rate);
    return skipped == 0 ? whole : crop_channel(whole, skipped, whole->info().samples - skipped);
  };
  Recording recording{path.string(), channel(choice.eeg), channel(choice.second_eeg),
                      channel(choice.emg), file.start};
  if (recording.start && first > 0) recording.start = recording.start->after(first);
  return common_part(std::move(recording), has_own_rates);
}

}  // namespace dormouse
