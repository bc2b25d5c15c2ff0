#include <algorithm>
#include <cmath>
#include <numeric>

#include "classical/learners/cart.h"
#include "classical/learners/learners.h"
#include "classical/learners/subspace.h"
#include "core/parallel.h"

namespace dormouse::classical {
namespace {

constexpr Index kLeaf = -1;  // A stored node with this column is a leaf.

std::vector<double> bootstrap_weights(const std::vector<double>& weights, Random random) {
  std::vector<double> drawn(weights.size());
  for (std::size_t draw = 0; draw < weights.size(); ++draw) {
    const Index i = random.below(std::ssize(weights));
    drawn[i] += weights[i];
  }
  return drawn;
}

/// Gives each node's whole share to its largest class.
void turn_to_votes(Matrix& shares) {
  for (Index node = 0; node < shares.rows; ++node) {
    const int winner = argmax(shares.row(node));
    std::ranges::fill(shares.row(node), 0);
    shares(node, winner) = 1;
  }
}

bool are_shares(std::span<const float> values) {
  return std::ranges::all_of(values, [](float share) { return share >= 0; }) &&
         std::abs(std::accumulate(values.begin(), values.end(), 0.0) - 1) < 1e-3;
}

class DecisionTrees final : public Learner {
 public:
  explicit DecisionTrees(const TreeSettings& settings) : settings_(settings) {}

 private:
  void learn(const Examples& examples, Random random) override {
    const TreeGrower grower(examples);
    trees_.assign(settings_.subspaces.members, {});
    parallel_for(std::ssize(trees_), [&](Index t) {
      std::vector<Index> columns = draw_subspace(examples.columns, settings_.subspaces.fraction,
                                                 random.stream("subspace", t));
      // Otherwise every member would settle ties in favour of the same columns.
      if (trees_.size() > 1) random.stream("column order", t).shuffle(columns);
      const std::vector<double> weights =
          settings_.bootstrap ? bootstrap_weights(examples.weights, random.stream("bootstrap", t))
                              : examples.weights;
      trees_[t] = grower.grow(columns, weights, settings_.min_split);
      if (trees_.size() > 1) turn_to_votes(trees_[t].shares);
    });
  }

  Matrix apply(const Matrix& scaled) const override {
    Matrix votes(scaled.rows, trees_.front().shares.columns);
    std::vector<std::int32_t> leaves;
    for (const Tree& tree : trees_) {
      tree.find_leaves(scaled, leaves);
      for (Index c = 0; c < votes.columns; ++c) {
        for (Index i = 0; i < votes.rows; ++i) votes(i, c) += tree.shares(leaves[i], c);
      }
    }
    normalize_rows(votes);
    return votes;
  }

  /// Stores the nodes of all trees in a row, each tree's breadth first, which fixes where children
  /// lie.
  void save_parameters(Store& store) const override {
    std::vector<Index> columns;
    std::vector<float> thresholds;
    std::vector<float> shares;
    for (const Tree& tree : trees_) {
      for (Index i = 0; i < std::ssize(tree.nodes); ++i) {
        const Tree::Node& node = tree.nodes[i];
        columns.push_back(node.next == i ? kLeaf : node.column);
        thresholds.push_back(node.next == i ? 0 : node.threshold);
      }
      shares.insert(shares.end(), tree.shares.values.begin(), tree.shares.values.end());
    }
    store.put_integers("columns", columns);
    store.put_floats("thresholds", thresholds);
    store.put_floats("shares", shares, {std::ssize(columns), trees_.front().shares.columns});
  }

  void load_parameters(const Store& store, Index column_count, Index classes) override {
    const std::vector<Index>& columns = store.integers("columns");
    const std::vector<float>& thresholds = store.floats("thresholds", std::ssize(columns));
    const std::span<const float> shares = store.floats("shares", std::ssize(columns) * classes);
    const std::string problem = "its classifier's trees are not well formed";
    trees_.assign(settings_.subspaces.members, {});
    Index at = 0;
    for (Tree& tree : trees_) {
      const Index root = at;
      for (std::int32_t node = 0, size = 1; node < size; ++node, ++at) {
        store.check(at < std::ssize(columns) && columns[at] >= kLeaf &&
                        columns[at] < column_count && std::isfinite(thresholds[at]) &&
                        are_shares(shares.subspan(at * classes, classes)),
                    problem);
        if (columns[at] == kLeaf) {
          tree.nodes.push_back({.next = node});
        } else {
          tree.nodes.push_back({thresholds[at], static_cast<std::int32_t>(columns[at]), size});
          size += 2;
        }
      }
      tree.shares = Matrix(at - root, classes);
      std::copy_n(&shares[root * classes], tree.shares.values.size(), tree.shares.values.begin());
    }
    store.check(at == std::ssize(columns), problem);
  }

  TreeSettings settings_;
  std::vector<Tree> trees_;
};

}  // namespace

LearnerPtr decision_trees(const TreeSettings& settings) {
  return std::make_unique<DecisionTrees>(settings);
}

}  // namespace dormouse::classical
