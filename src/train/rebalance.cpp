#include "train/rebalance.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"

namespace dormouse {
namespace {

using Members = std::vector<std::vector<Index>>;

Members members_of(const ClassLabels& labels, Index classes) {
  Members members(classes);
  for (Index i = 0; i < std::ssize(labels); ++i) {
    if (labels[i] != kNoClass) members.at(labels[i]).push_back(i);
  }
  return members;
}

Index total_of(const Members& members) {
  Index total = 0;
  for (const auto& group : members) total += std::ssize(group);
  return total;
}

/// Turns shares into a number of examples for each class. It rounds the running sum, so that the
/// counts add up to the total and each is within one of exact.
std::vector<Index> counts_for(std::vector<double> shares, const Members& members) {
  shares.resize(members.size(), 1);
  for (std::size_t c = 0; c < members.size(); ++c) {
    if (members[c].empty()) shares[c] = 0;
  }
  std::partial_sum(shares.begin(), shares.end(), shares.begin());
  if (shares.back() == 0) {
    refuse("'rebalance' gives no share to any stage with training labels. Raise their 'shares'");
  }
  std::vector<Index> counts;
  counts.reserve(shares.size());
  const Index total = total_of(members);
  for (const double sum : shares) counts.push_back(std::llround(sum / shares.back() * total));
  std::adjacent_difference(counts.begin(), counts.end(), counts.begin());
  return counts;
}

}  // namespace

Rebalance parse_rebalance(Settings part, const Stages& classes) {
  using enum Rebalance::Kind;
  Rebalance rebalance;
  rebalance.kind = part.choice("kind", None,
                               {{"none", None},
                                {"oversample", Oversample},
                                {"shares", Shares},
                                {"class-weights", ClassWeights}});
  if (rebalance.kind != Shares) return rebalance;
  rebalance.shares = part.per_stage("shares", classes, {.low = 0, .high = 1e9});
  if (!rebalance.shares.empty() && std::ranges::max(rebalance.shares) == 0) {
    part.fail("shares", "are all 0. Give at least one stage a share");
  }
  return rebalance;
}

std::vector<Index> draw_examples(const Rebalance& rebalance, const ClassLabels& labels,
                                 Index classes, Random random) {
  const Members members = members_of(labels, classes);
  std::vector<Index> drawn;
  if (total_of(members) == 0) return drawn;
  const auto draw = [&](const std::vector<Index>& group, Index count) {
    for (Index i = 0; i < count; ++i) drawn.push_back(group[random.below(std::ssize(group))]);
  };
  if (rebalance.kind == Rebalance::Kind::Shares) {
    const std::vector<Index> counts = counts_for(rebalance.shares, members);
    for (Index c = 0; c < classes; ++c) draw(members[c], counts[c]);
  } else {
    Index largest = 0;
    for (const auto& group : members) largest = std::max(largest, std::ssize(group));
    for (const auto& group : members) {
      drawn.insert(drawn.end(), group.begin(), group.end());
      if (rebalance.kind == Rebalance::Kind::Oversample && !group.empty()) {
        draw(group, largest - std::ssize(group));
      }
    }
  }
  random.shuffle(drawn);
  return drawn;
}

std::vector<double> class_weights(const Rebalance& rebalance, const ClassLabels& labels,
                                  Index classes) {
  std::vector<double> weights(classes, 1);
  if (rebalance.kind != Rebalance::Kind::ClassWeights) return weights;
  const Members members = members_of(labels, classes);
  const double present = std::ranges::count_if(members, [](auto& group) { return !group.empty(); });
  for (Index c = 0; c < classes; ++c) {
    if (!members[c].empty()) weights[c] = total_of(members) / (present * members[c].size());
  }
  return weights;
}

}  // namespace dormouse
