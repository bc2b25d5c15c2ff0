// Chooses the validation set from the training epochs.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "data/splits/holdout.h"

namespace dormouse {
namespace {

using Pools = std::vector<EpochPool>;

/// Gives whole animals to validation. It returns false, with nothing changed, when the animals are
/// too few, or when no draw leaves every stage on both sides.
bool hold_out_animals(std::vector<Pools> animals, const Stages& stages, double fraction,
                      Random random) {
  constexpr Index kMinAnimals = 4;  // With fewer, training cannot spare a whole animal.
  constexpr int kDraws = 20;
  const Index held = std::llround(fraction * static_cast<double>(animals.size()));
  if (std::ssize(animals) < kMinAnimals || held == 0) return false;
  for (int draw = 0; draw < kDraws; ++draw) {
    random.shuffle(animals);
    Pools validation;
    Pools training;
    for (Index a = 0; a < std::ssize(animals); ++a) {
      Pools& side = a < held ? validation : training;
      side.insert(side.end(), animals[a].begin(), animals[a].end());
    }
    if (stages_in(validation) != stages || stages_in(training) != stages) continue;
    for (const EpochPool& pool : validation) {
      std::ranges::replace(*pool.roles, Role::Training, Role::Validation);
    }
    return true;
  }
  return false;
}

struct Block {
  std::span<Role> roles;
  std::vector<Index> counts;  ///< The training epochs of each stage.
};

std::vector<Block> blocks_of(const Pools& pools, const Stages& stages, Index length) {
  std::vector<Block> blocks;
  for (const EpochPool& pool : pools) {
    const Index epochs = std::ssize(*pool.roles);
    for (Index epoch = 0; epoch < epochs; ++epoch) {
      if (epoch % length == 0) {
        blocks.push_back({std::span(*pool.roles).subspan(epoch, std::min(length, epochs - epoch)),
                          std::vector<Index>(stages.size())});
      }
      const int stage = class_of((*pool.stages)[epoch], stages);
      if (stage != kNoClass && (*pool.roles)[epoch] == pool.role) ++blocks.back().counts[stage];
    }
  }
  return blocks;
}

/// Takes random blocks of time, which keep their transitions, for the rarest stage first.
void hold_out_stretches(const Pools& pools, const Stages& stages, double fraction,
                        double epoch_seconds, Random random) {
  // Blocks are short and several, so that validation samples different times of the recording.
  constexpr double kMaxBlockSeconds = 300;
  constexpr double kMinBlocks = 6;
  constexpr double kMaxTargetRatio = 1.3;  // A stage may miss its target by this factor.
  std::vector<double> targets;
  for (const Stage& stage : stages) targets.push_back(fraction * count_in(pools, stage));
  const double wanted = std::accumulate(targets.begin(), targets.end(), 0.0);
  const Index length = std::max<Index>(
      1, std::llround(std::min(kMaxBlockSeconds / epoch_seconds, wanted / kMinBlocks)));
  std::vector<Block> blocks = blocks_of(pools, stages, length);
  random.shuffle(blocks);

  std::vector<std::size_t> order(stages.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t s) { return targets[s]; });
  std::vector<Index> held(stages.size());
  for (const std::size_t needed : order) {
    for (Block& block : blocks) {
      if (held[needed] >= targets[needed]) break;
      const auto fits = [&](std::size_t s) {
        return held[s] + block.counts[s] <= kMaxTargetRatio * targets[s];
      };
      if (block.counts[needed] == 0 || !std::ranges::all_of(order, fits)) continue;
      std::ranges::replace(block.roles, Role::Training, Role::Validation);
      for (const std::size_t s : order) held[s] += std::exchange(block.counts[s], 0);
    }
  }
  // A stage with a bout or two fits no block, and gives part of a bout.
  for (const std::size_t s : order) {
    if (held[s] >= targets[s] / kMaxTargetRatio) continue;
    const Index missing = std::max<Index>(1, std::llround(targets[s])) - held[s];
    take_stretches(pools, stages[s], std::min(missing, count_in(pools, stages[s]) - 1), length,
                   Role::Validation, random);
  }
}

}  // namespace

void hold_out_validation(Fold& fold, const std::vector<SplitRecording>& recordings, double fraction,
                         Random random) {
  if (fraction == 0) return;
  Pools all;
  std::map<std::string, Pools> by_subject;
  std::set<std::string> tested;
  for (std::size_t r = 0; r < recordings.size(); ++r) {
    if (has_role(fold.roles[r], Role::Test)) tested.insert(recordings[r].subject);
    const EpochPool pool{&recordings[r].stages, &fold.roles[r], Role::Training};
    if (stages_in({pool}).empty()) continue;
    all.push_back(pool);
    by_subject[recordings[r].subject].push_back(pool);
  }
  if (all.empty()) return;

  // In a test within animals, each must stay in the training set.
  bool within_animals = false;
  std::vector<Pools> animals;
  for (const auto& [subject, pools] : by_subject) {
    within_animals = within_animals || tested.contains(subject);
    animals.push_back(pools);
  }
  const Stages stages = stages_in(all);
  if (!within_animals && hold_out_animals(animals, stages, fraction, random.stream("animals"))) {
    return;
  }
  hold_out_stretches(all, stages, fraction, recordings.front().epoch_seconds,
                     random.stream("stretches"));
}

}  // namespace dormouse
