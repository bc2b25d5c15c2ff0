#include "data/splits/bout_removal.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "core/format.h"

namespace dormouse {
namespace {

constexpr std::size_t kRemShare = 2;
using Counts = std::array<Index, 3>;  ///< Counts of epochs, in the order of a Balance.

/// REM bouts with their surroundings. Those whose surroundings overlap stay or go together.
struct Episode {
  Bout span;
  Counts counts{};
};

Counts counts_in(const std::vector<Stage>& stages, Bout span) {
  Counts counts{};
  for (std::size_t s = 0; s < counts.size(); ++s) {
    counts[s] =
        std::count(stages.begin() + span.first, stages.begin() + span.end(), kBalanceStages[s]);
  }
  return counts;
}

std::vector<Episode> rem_episodes(const std::vector<Stage>& stages, const std::vector<Bout>& bouts,
                                  double epoch_seconds) {
  const auto epochs = [&](double seconds) {
    return static_cast<Index>(std::ceil(seconds / epoch_seconds - 1e-9));
  };
  std::vector<Episode> episodes;
  for (const Bout& bout : bouts) {
    if (stages[bout.first] != kRem) continue;
    const Index first = std::max<Index>(0, bout.first - epochs(kSecondsBeforeRem));
    const Index end = std::min(std::ssize(stages), bout.end() + epochs(kSecondsAfterRem));
    if (episodes.empty() || episodes.back().span.end() <= first) episodes.push_back({{first}});
    episodes.back().span.length = end - episodes.back().span.first;
  }
  for (Episode& episode : episodes) episode.counts = counts_in(stages, episode.span);
  return episodes;
}

/// Counts the epochs to keep in all, given what the kept episodes hold. It gives nothing when that
/// misses the target.
std::optional<Counts> completed(Counts kept, const Counts& available, const Balance& target,
                                double max_epochs) {
  const double length =
      target[kRemShare] > 0 ? static_cast<double>(kept[kRemShare]) / target[kRemShare] : max_epochs;
  for (std::size_t s = 0; s < kRemShare; ++s) {
    kept[s] = std::clamp<Index>(std::llround(length * target[s]), kept[s], available[s]);
  }
  const Index total = kept[0] + kept[1] + kept[2];
  if (total < kMinKeptEpochs) return {};
  for (std::size_t s = 0; s < kept.size(); ++s) {
    const double share = static_cast<double>(kept[s]) / static_cast<double>(total);
    if (std::abs(share - target[s]) > kBalanceTolerance) return {};
  }
  return kept;
}

struct Choice {
  std::vector<Bout> episodes;
  Counts in_episodes{};
  Counts wanted{};
};

/// Takes the episodes in order while they fit, and gives the last state that could meet the target.
std::optional<Choice> choose(const std::vector<Episode>& episodes, const Counts& available,
                             const Balance& target, double max_epochs) {
  Choice choice;
  std::optional<Choice> best;
  const auto consider = [&] {
    const auto wanted = completed(choice.in_episodes, available, target, max_epochs);
    if (wanted) best = {choice.episodes, choice.in_episodes, *wanted};
  };
  consider();
  for (const Episode& episode : episodes) {
    const Index rem = choice.in_episodes[kRemShare] + episode.counts[kRemShare];
    if (static_cast<double>(rem) > target[kRemShare] * max_epochs + 1e-6) continue;
    choice.episodes.push_back(episode.span);
    for (std::size_t s = 0; s < target.size(); ++s) choice.in_episodes[s] += episode.counts[s];
    consider();
  }
  return best;
}

/// Keeps `count` more epochs of `stage`, bout by bout.
void keep_bouts(const std::vector<Stage>& stages, const std::vector<Bout>& bouts, Stage stage,
                Index count, std::vector<bool>& kept) {
  for (const Bout& bout : bouts) {
    if (stages[bout.first] != stage) continue;
    // A bout that is cut keeps the end that leads into REM, or else its beginning.
    const bool backwards = kept[bout.end() - 1];
    for (Index i = 0; i < bout.length && count > 0; ++i) {
      const Index epoch = backwards ? bout.end() - 1 - i : bout.first + i;
      if (!kept[epoch]) --count;
      kept[epoch] = true;
    }
  }
}

}  // namespace

Shortened remove_bouts(const std::vector<Stage>& stages, double epoch_seconds,
                       const Balance& target, Random random) {
  const Counts available = counts_in(stages, {0, std::ssize(stages)});
  double max_epochs = std::numeric_limits<double>::infinity();
  for (std::size_t s = 0; s < target.size(); ++s) {
    if (target[s] > 0)
      max_epochs = std::min(max_epochs, static_cast<double>(available[s]) / target[s]);
    if (max_epochs + 1e-6 >= kMinKeptEpochs) continue;
    return {.obstacle = fmt::format("too little {} to make {} epochs at this balance",
                                    kBalanceStages[s].name(), kMinKeptEpochs)};
  }

  std::vector<Bout> bouts = bouts_of(stages);
  std::vector<Episode> episodes = rem_episodes(stages, bouts, epoch_seconds);
  random.shuffle(episodes);
  random.shuffle(bouts);
  auto choice = choose(episodes, available, target, max_epochs);
  if (!choice) {
    // Much REM with little Wake or NREM needs the bouts that bring the least of those with them.
    std::ranges::stable_sort(episodes, std::greater(), [](const Episode& episode) {
      return static_cast<double>(episode.counts[kRemShare]) / episode.span.length;
    });
    choice = choose(episodes, available, target, max_epochs);
  }
  if (!choice)
    return {.obstacle = "whole REM bouts and their surroundings do not fit this balance"};

  std::vector<bool> kept(stages.size());
  for (const Bout& span : choice->episodes)
    std::fill_n(kept.begin() + span.first, span.length, true);
  for (std::size_t s = 0; s < kRemShare; ++s) {
    keep_bouts(stages, bouts, kBalanceStages[s], choice->wanted[s] - choice->in_episodes[s], kept);
  }
  Shortened shortened{bouts_of(kept)};
  std::erase_if(shortened.stretches, [&](const Bout& stretch) { return !kept[stretch.first]; });
  return shortened;
}

}  // namespace dormouse
