#include <algorithm>
#include <map>
#include <numeric>

#include "classical/learners/neighbour_search.h"
#include "core/error.h"

namespace dormouse::classical {
namespace {

using Subspace = std::vector<Index>;

/// A group of five columns has 31 partial sums, which about 100 subspaces make worth computing.
constexpr Index kGroupColumns = 5;

/// Splits the columns into groups. The columns that all subspaces have lead the first group, where
/// they add one sum each.
std::vector<Subspace> group_columns(const std::vector<Subspace>& subspaces, NeighbourIndex& index) {
  std::vector<Index> uses(index.columns);
  for (const Subspace& subspace : subspaces) {
    for (const Index column : subspace) ++uses[column];
  }
  std::vector<Subspace> groups(1);
  for (Index column = 0; column < index.columns; ++column) {
    if (uses[column] == std::ssize(subspaces)) groups[0].push_back(column);
  }
  if (!groups[0].empty()) index.sorted_column = groups[0].back();
  Index placed = 0;
  for (Index column = 0; column < index.columns; ++column) {
    if (uses[column] == std::ssize(subspaces)) continue;
    groups.resize(placed++ / kGroupColumns + 1);
    groups.back().push_back(column);
  }
  return groups;
}

void plan_sums(const std::vector<Subspace>& subspaces, NeighbourIndex& index) {
  const std::vector<Subspace> groups = group_columns(subspaces, index);
  index.groups = std::ssize(groups);
  std::map<Subspace, std::int32_t> rows;
  std::map<std::pair<std::int32_t, Index>, std::int32_t> sums;
  for (const Subspace& subspace : subspaces) {
    const auto [row, is_new] = rows.try_emplace(subspace, rows.size());
    index.distinct.push_back(row->second);
    if (!is_new) continue;
    for (const Subspace& group : groups) {
      std::int32_t sum = 0;
      for (const Index column : group) {
        if (!std::ranges::binary_search(subspace, column)) continue;
        const auto [next, is_new_sum] = sums.try_emplace({sum, column}, sums.size() + 1);
        if (is_new_sum) index.steps.push_back({sum, static_cast<std::int32_t>(column)});
        sum = next->second;
      }
      index.terms.push_back(sum);
    }
  }
}

void lay_out(const Matrix& examples, NeighbourIndex& index) {
  constexpr Index kTile = NeighbourIndex::kTile;
  constexpr float kRemote = 1e15;  // Padding lies so far away that it is nobody's neighbour.
  const auto key = [&](Index i) { return index.key_of(examples.row(i)); };
  index.order.resize(examples.rows);
  std::iota(index.order.begin(), index.order.end(), 0);
  std::ranges::stable_sort(index.order, {}, key);
  index.tiles.assign((examples.rows + kTile - 1) / kTile * kTile * index.columns, kRemote);
  for (Index i = 0; i < examples.rows; ++i) {
    index.keys.push_back(key(index.order[i]));
    for (Index j = 0; j < index.columns; ++j) {
      index.tiles[(i / kTile * index.columns + j) * kTile + i % kTile] =
          examples(index.order[i], j);
    }
  }
}

}  // namespace

NeighbourIndex index_neighbours(const Matrix& examples, const std::vector<Subspace>& subspaces,
                                Index k) {
  ensure(k >= 1 && k <= examples.rows && !subspaces.empty(), "k examples and a subspace");
  NeighbourIndex index{.k = k, .columns = examples.columns};
  plan_sums(subspaces, index);
  lay_out(examples, index);
  return index;
}

}  // namespace dormouse::classical
