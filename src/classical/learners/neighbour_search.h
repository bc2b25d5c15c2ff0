#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/matrix.h"

namespace dormouse::classical {

/// An exact Euclidean search for the `k` nearest examples in many subspaces at once.
///
/// Columns are taken in small groups. Subspaces that agree within a group share its sum of squared
/// differences, so a distance costs an addition per group. Examples are sorted on a column that all
/// subspaces have, if there is one, and the search stops where that column alone rules them out.
struct NeighbourIndex {
  static constexpr Index kTile = 4;  ///< examples that are measured together

  /// A partial sum: an earlier one, plus the squared difference in a column. Sum 0 is empty, and
  /// step i makes sum i + 1.
  struct Step {
    std::int32_t from;
    std::int32_t column;
  };

  Index k = 1;
  Index columns = 0;
  Index sorted_column = -1;         ///< -1 for none
  std::vector<std::int32_t> order;  ///< the examples by that column
  std::vector<float> keys;          ///< their values in that column; 0 when there is none
  std::vector<float> tiles;         ///< tiles x columns x kTile, padded with remote examples

  std::vector<Step> steps;
  Index groups = 0;
  std::vector<std::int32_t> terms;     ///< distinct subspaces x groups: the sums that make each up
  std::vector<std::int32_t> distinct;  ///< for each subspace, its row in `terms`

  float key_of(std::span<const float> row) const {
    return sorted_column < 0 ? 0 : row[sorted_column];
  }
};

/// Builds the index. Each subspace lists its columns, rising. There must be `k` examples, with
/// values within 1e9.
NeighbourIndex index_neighbours(const Matrix& examples,
                                const std::vector<std::vector<Index>>& subspaces, Index k);

/// Receives a query's row, and its neighbours' rows as subspaces x k, nearest first.
using NeighbourVisitor = std::function<void(Index query, std::span<const std::int32_t> neighbours)>;

/// Visits each query once. Ties go to the example that is first in `index.order`.
void find_neighbours(const NeighbourIndex& index, const Matrix& queries,
                     const NeighbourVisitor& visit);

}  // namespace dormouse::classical
