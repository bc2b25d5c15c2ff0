#include "features/live/recent_signal.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/error.h"

namespace dormouse {

RecentSignal::RecentSignal(const Recording& layout, double epoch_seconds)
    : name_(layout.name), epoch_seconds_(epoch_seconds), tracks_{{layout.eeg->info()}} {
  if (layout.emg) tracks_.push_back({layout.emg->info()});
}

void RecentSignal::append(std::span<const float> eeg, std::span<const float> emg) {
  for (Track& track : tracks_) {
    const std::span<const float> fresh = &track == tracks_.data() ? eeg : emg;
    track.samples.insert(track.samples.end(), fresh.begin(), fresh.end());
  }
}

Index RecentSignal::epochs() const {
  Index fewest = std::numeric_limits<Index>::max();
  for (const Track& track : tracks_) {
    const Index count = track.first + std::ssize(track.samples);
    auto whole = static_cast<Index>((count + 1) / (epoch_seconds_ * track.info.rate));
    while (epoch_start(whole, epoch_seconds_, track.info.rate) > count) --whole;
    fewest = std::min(fewest, whole);
  }
  return fewest;
}

Recording RecentSignal::stretch(Index first, Index end) const {
  std::vector<ChannelPtr> channels;
  for (const Track& track : tracks_) {
    const double rate = track.info.rate;
    const Index from = epoch_start(first, epoch_seconds_, rate) - track.first;
    const Index to = epoch_start(end, epoch_seconds_, rate) - track.first;
    ensure(from >= 0 && to <= std::ssize(track.samples), "epochs that are held");
    std::vector<float> samples(track.samples.begin() + from, track.samples.begin() + to);
    // Where an epoch is no whole number of samples, the last one must not fall short by rounding.
    const double needed = (end - first) * epoch_seconds_ * rate;
    while (samples.size() < needed - 1e-6) samples.push_back(samples.back());
    channels.push_back(memory_channel(track.info, std::move(samples)));
  }
  return {
      .name = name_, .eeg = channels.front(), .emg = channels.size() > 1 ? channels[1] : nullptr};
}

void RecentSignal::forget_before(Index epoch) {
  for (Track& track : tracks_) {
    const Index count = epoch_start(epoch, epoch_seconds_, track.info.rate) - track.first;
    if (2 * count < std::ssize(track.samples)) continue;  // Moving the rest would cost more.
    track.samples.erase(track.samples.begin(), track.samples.begin() + count);
    track.first += count;
  }
}

}  // namespace dormouse
