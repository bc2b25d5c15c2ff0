#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "classical/examples.h"

namespace dormouse::classical {

/// A decision tree in one array, with the root first and children after their parent.
struct Tree {
  /// A row goes on to `next`, or to the node after that when its value is above the threshold. A
  /// leaf leads to itself, so that rows can walk in step with no branch.
  struct Node {
    float threshold = std::numeric_limits<float>::infinity();
    std::int32_t column = 0;
    std::int32_t next = 0;
  };

  std::vector<Node> nodes;
  Matrix shares;  ///< nodes x classes, of the training weight that came to each

  /// Fills `leaves` with the node at which each row ends.
  void find_leaves(const Matrix& features, std::vector<std::int32_t>& leaves) const;
};

/// Grows trees by the Gini index. The columns are sorted once, for all trees.
class TreeGrower {
 public:
  /// `examples` must outlive it.
  explicit TreeGrower(const Examples& examples);

  /// Grows a tree with `weights` in place of the examples' own; 0 leaves one out. Of equally good
  /// splits, that on the earliest of `columns` wins. Several threads may call this at once.
  Tree grow(const std::vector<Index>& columns, const std::vector<double>& weights,
            Index min_split) const;

 private:
  struct Entry {
    float value;
    std::int32_t example;
  };
  class Growth;

  const Examples& examples_;
  std::vector<std::vector<Entry>> sorted_;  ///< by column
};

}  // namespace dormouse::classical
