#include "classical/learners/cart.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace dormouse::classical {

void Tree::find_leaves(const Matrix& features, std::vector<std::int32_t>& leaves) const {
  constexpr Index kRowsAtOnce = 8;  // independent walks hide each other's waits for memory
  leaves.resize(features.rows + kRowsAtOnce);
  for (Index first = 0; first < features.rows; first += kRowsAtOnce) {
    std::array<const float*, kRowsAtOnce> rows{};
    std::array<std::int32_t, kRowsAtOnce> at{};
    for (Index i = 0; i < kRowsAtOnce; ++i) {
      rows[i] = features.row(std::min(first + i, features.rows - 1)).data();
    }
    for (std::int32_t moved = 1; moved != 0;) {
      moved = 0;
      for (Index i = 0; i < kRowsAtOnce; ++i) {
        const Node& node = nodes[at[i]];
        const std::int32_t next = node.next + (rows[i][node.column] > node.threshold ? 1 : 0);
        moved |= next ^ at[i];
        at[i] = next;
      }
    }
    std::ranges::copy(at, leaves.begin() + first);
  }
  leaves.resize(features.rows);
}

/// One tree as it grows. A node owns the same stretch of every column's entries, which stays sorted
/// as it is parted among the children.
class TreeGrower::Growth {
 public:
  Growth(const TreeGrower& grower, const std::vector<Index>& columns,
         const std::vector<double>& weights)
      : labels_(grower.examples_.labels),
        weights_(weights),
        columns_(columns),
        count_(std::ranges::count_if(weights, [](double weight) { return weight > 0; })),
        entries_(count_ * columns.size() + 1),
        spare_(count_),
        goes_left_(weights.size()),
        totals_(grower.examples_.class_count()),
        left_(totals_.size()) {
    Entry* out = entries_.data();
    for (const Index column : columns) {
      for (const Entry& entry : grower.sorted_[column]) {
        *out = entry;
        out += weights[entry.example] > 0 ? 1 : 0;
      }
    }
  }

  Tree run(Index min_split) {
    Tree tree;
    std::vector<Stretch> stretches{{0, count_}};  // Each node has one.
    for (std::int32_t node = 0; node < std::ssize(stretches); ++node) {
      const Stretch stretch = stretches[node];
      weigh(stretch);
      for (const double total : totals_) tree.shares.values.push_back(total / weight_);
      const bool mixed = std::ranges::count(totals_, 0.0) + 1 < std::ssize(totals_);
      const Split split = mixed && stretch.count >= min_split ? best_split(stretch) : Split{};
      if (split.left_count == 0) {
        tree.nodes.push_back({.next = node});
        continue;
      }
      tree.nodes.push_back({.threshold = threshold_of(stretch, split),
                            .column = static_cast<std::int32_t>(columns_[split.slot]),
                            .next = static_cast<std::int32_t>(stretches.size())});
      part(stretch, split);
      stretches.push_back({stretch.first, split.left_count});
      stretches.push_back({stretch.first + split.left_count, stretch.count - split.left_count});
    }
    tree.shares.rows = std::ssize(tree.nodes);
    tree.shares.columns = std::ssize(totals_);
    return tree;
  }

 private:
  struct Stretch {
    Index first;
    Index count;
  };
  struct Split {
    Index slot = 0;        ///< in `columns_`
    Index left_count = 0;  ///< 0 when every column is constant
  };

  std::span<Entry> entries(Index slot, Stretch stretch) {
    return std::span(entries_).subspan(slot * count_ + stretch.first, stretch.count);
  }

  void weigh(Stretch stretch) {
    std::ranges::fill(totals_, 0);
    for (const Entry& entry : entries(0, stretch)) {
      totals_[labels_[entry.example]] += weights_[entry.example];
    }
    weight_ = std::accumulate(totals_.begin(), totals_.end(), 0.0);
  }

  /// The lowest Gini index is the highest sum, over the two sides, of the squared class weights
  /// divided by the side's weight.
  Split best_split(Stretch stretch) {
    const double squares = std::inner_product(totals_.begin(), totals_.end(), totals_.begin(), 0.0);
    Split best;
    double best_purity = 0;
    for (Index slot = 0; slot < std::ssize(columns_); ++slot) {
      const std::span<const Entry> sorted = entries(slot, stretch);
      std::ranges::fill(left_, 0);
      double left_weight = 0;
      double left_squares = 0;
      double right_squares = squares;
      for (Index i = 0; i + 1 < stretch.count; ++i) {
        const int label = labels_[sorted[i].example];
        const double weight = weights_[sorted[i].example];
        left_squares += weight * (2 * left_[label] + weight);
        right_squares -= weight * (2 * (totals_[label] - left_[label]) - weight);
        left_[label] += weight;
        left_weight += weight;
        const double right_weight = weight_ - left_weight;
        const double purity = (left_squares * right_weight + right_squares * left_weight) /
                              (left_weight * right_weight);
        if (purity > best_purity && sorted[i].value < sorted[i + 1].value) {
          best_purity = purity;
          best = {slot, i + 1};
        }
      }
    }
    return best;
  }

  float threshold_of(Stretch stretch, Split split) {
    const float below = entries(split.slot, stretch)[split.left_count - 1].value;
    const float above = entries(split.slot, stretch)[split.left_count].value;
    const float middle = std::midpoint(below, above);
    return middle < above ? middle : below;
  }

  void part(Stretch stretch, Split split) {
    const std::span<const Entry> chosen = entries(split.slot, stretch);
    for (Index i = 0; i < stretch.count; ++i) goes_left_[chosen[i].example] = i < split.left_count;
    const std::uint8_t* goes_left = goes_left_.data();
    for (Index slot = 0; slot < std::ssize(columns_); ++slot) {
      const std::span<Entry> sorted = entries(slot, stretch);
      Entry* left = sorted.data();
      Entry* right = spare_.data();
      // Writing to both sides costs less than a branch that cannot be foreseen.
      for (const Entry entry : sorted) {
        const int step = goes_left[entry.example];
        *left = entry;
        *right = entry;
        left += step;
        right += 1 - step;
      }
      std::copy(spare_.data(), right, left);
    }
  }

  const ClassLabels& labels_;
  const std::vector<double>& weights_;
  const std::vector<Index>& columns_;
  Index count_;
  std::vector<Entry> entries_;  ///< columns x `count_`, and room for one that is passed over
  std::vector<Entry> spare_;
  std::vector<std::uint8_t> goes_left_;  ///< by example
  std::vector<double> totals_;           ///< the present node's weight by class
  double weight_ = 0;                    ///< the sum of `totals_`
  std::vector<double> left_;
};

TreeGrower::TreeGrower(const Examples& examples)
    : examples_(examples), sorted_(examples.features.columns) {
  for (Index j = 0; j < std::ssize(sorted_); ++j) {
    for (std::int32_t i = 0; i < examples.count(); ++i) {
      sorted_[j].push_back({examples.features(i, j), i});
    }
    std::ranges::stable_sort(sorted_[j], {}, &Entry::value);
  }
}

Tree TreeGrower::grow(const std::vector<Index>& columns, const std::vector<double>& weights,
                      Index min_split) const {
  return Growth(*this, columns, weights).run(min_split);
}

}  // namespace dormouse::classical
