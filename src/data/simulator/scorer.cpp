#include "data/simulator/scorer.h"

#include <algorithm>

namespace dormouse::sim {
namespace {

/// More seconds of artifact than this spoil an epoch, however long the epoch is.
constexpr double kSpoilingSeconds = 4;
/// A second scorer may overlook or imagine an awakening that is shorter than this.
constexpr double kBriefSeconds = 12;
/// A brief awakening is overlooked with this chance on average, and the faintest with twice it.
constexpr double kOverlookChance = 0.5;
/// Each long bout of NREM has this chance of an awakening that is not there.
constexpr double kFalseWakingChance = 0.25;

/// Returns how many seconds of `stage` lie between `start` and `end`.
double seconds_of(Stage stage, const std::vector<Episode>& episodes, double start, double end) {
  double seconds = 0;
  for (auto episode = std::ranges::upper_bound(episodes, start, {}, &Episode::end);
       episode != episodes.end() && episode->start < end; ++episode) {
    if (episode->stage != stage) continue;
    seconds += std::min(end, episode->end) - std::max(start, episode->start);
  }
  return seconds;
}

Stage label_of(const Sleep& sleep, double start, double end, bool all_stages) {
  const auto seconds = [&](Stage stage) { return seconds_of(stage, sleep.episodes, start, end); };
  const double wake = seconds(kWake);
  const double rem = seconds(kRem);
  const double pre_rem = seconds(kPreRem);
  const double nrem = seconds(kNrem) + pre_rem;
  if (wake >= nrem && wake >= rem) {
    const bool spoilt =
        seconds_of(kArtifact, sleep.artifacts, start, end) > std::min(wake / 2, kSpoilingSeconds);
    return all_stages && spoilt ? kArtifact : kWake;
  }
  if (rem > nrem) return kRem;
  return all_stages && pre_rem > nrem / 2 ? kPreRem : kNrem;
}

void move_boundaries(std::vector<Episode>& episodes, Random random) {
  for (std::size_t i = 1; i < episodes.size(); ++i) {
    Episode& before = episodes[i - 1];
    Episode& after = episodes[i];
    const double shift = random.normal(0, 1.5 + 0.55 * after.blend_seconds);
    before.end = after.start = std::clamp(after.start + shift, before.start, after.end);
  }
}

}  // namespace

Hypnogram label_epochs(const Sleep& sleep, Index epochs, double epoch_seconds, bool all_stages) {
  Hypnogram hypnogram{.epoch_seconds = epoch_seconds};
  hypnogram.stages.reserve(epochs);
  for (Index i = 0; i < epochs; ++i) {
    hypnogram.stages.push_back(
        label_of(sleep, i * epoch_seconds, (i + 1) * epoch_seconds, all_stages));
  }
  return hypnogram;
}

Sleep second_opinion(const Sleep& sleep, Random random) {
  Sleep seen{.artifacts = sleep.artifacts};
  for (Episode episode : sleep.episodes) {
    if (episode.stage == kWake && episode.length() < kBriefSeconds &&
        random.chance(2 * kOverlookChance * (1 - episode.clarity))) {
      episode.stage = kNrem;
    } else if (episode.stage == kNrem && episode.length() > 4 * kBriefSeconds &&
               random.chance(kFalseWakingChance)) {
      const double start = episode.start + random.uniform(0.25, 0.65) * episode.length();
      const double end = start + random.uniform(3, kBriefSeconds);
      seen.episodes.push_back({kNrem, episode.start, start, episode.blend_seconds});
      seen.episodes.push_back({kWake, start, end});
      episode = {kNrem, end, episode.end};
    }
    seen.episodes.push_back(episode);
  }
  move_boundaries(seen.episodes, random.stream("boundaries"));
  return seen;
}

}  // namespace dormouse::sim
