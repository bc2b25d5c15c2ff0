#include <algorithm>
#include <cmath>
#include <functional>

#include "classical/learners/learners.h"
#include "classical/learners/neighbour_search.h"
#include "classical/learners/subspace.h"
#include "core/error.h"

namespace dormouse::classical {
namespace {

class NearestNeighbours final : public Learner {
 public:
  NearestNeighbours(Index k, const Subspaces& settings) : k_(k), settings_(settings) {}

  bool uses_weights() const override { return k_ > 1 || settings_.members > 1; }

 private:
  void learn(const Examples& examples, Random random) override {
    if (examples.count() < k_) {
      refuse("{}: `k` is {}, but there are only {} training epochs. Lower it or label more",
             examples.learner, k_, examples.count());
    }
    classes_ = examples.class_count();
    examples_ = examples.features;
    labels_.assign(examples.labels.begin(), examples.labels.end());
    weights_ = examples.weights;
    subspaces_.clear();
    for (Index member = 0; member < settings_.members; ++member) {
      subspaces_.push_back(
          draw_subspace(examples.columns, settings_.fraction, random.stream("subspace", member)));
    }
    index_ = index_neighbours(examples_, subspaces_, k_);
  }

  Matrix apply(const Matrix& scaled) const override {
    Matrix votes(scaled.rows, classes_);
    find_neighbours(index_, scaled, [&](Index query, std::span<const std::int32_t> neighbours) {
      for (const std::int32_t i : neighbours) {
        votes(query, labels_[i]) += static_cast<float>(weights_[i]);
      }
    });
    normalize_rows(votes);
    return votes;
  }

  void save_parameters(Store& store) const override {
    store.put_matrix("examples", examples_);
    store.put_integers("labels", labels_);
    store.put_doubles("weights", weights_);
    std::vector<Index> all;
    for (const auto& subspace : subspaces_) all.insert(all.end(), subspace.begin(), subspace.end());
    store.put_integers("subspaces", all, {settings_.members, std::ssize(subspaces_.front())});
  }

  void load_parameters(const Store& store, Index columns, Index classes) override {
    classes_ = classes;
    examples_ = store.matrix("examples");
    const auto is_feature = [](float x) { return std::abs(x) <= kMaxFeature; };
    store.check(examples_.columns == columns && examples_.rows >= k_ &&
                    std::ranges::all_of(examples_.values, is_feature),
                "its classifier's examples do not fit its features and `k`");
    labels_ = load_positions(store, "labels", classes, examples_.rows);
    weights_ = load_bounded(store, "weights", examples_.rows);
    store.check(std::ranges::min(weights_) > 1e-30, "its classifier's weights are not positive");
    load_subspaces(store, columns);
    index_ = index_neighbours(examples_, subspaces_, k_);
  }

  void load_subspaces(const Store& store, Index columns) {
    const std::vector<Index> all = load_positions(store, "subspaces", columns);
    const std::string problem = "its classifier's subspaces are not well formed";
    store.check(!all.empty() && all.size() % settings_.members == 0, problem);
    const Index size = std::ssize(all) / settings_.members;
    subspaces_.clear();
    for (auto first = all.begin(); first != all.end(); first += size) {
      store.check(std::adjacent_find(first, first + size, std::greater_equal()) == first + size,
                  problem);
      subspaces_.emplace_back(first, first + size);
    }
  }

  Index k_;
  Subspaces settings_;

  Index classes_ = 0;
  Matrix examples_;
  std::vector<Index> labels_;
  std::vector<double> weights_;
  std::vector<std::vector<Index>> subspaces_;
  NeighbourIndex index_;
};

}  // namespace

LearnerPtr nearest_neighbours(Index k, const Subspaces& subspaces) {
  return std::make_unique<NearestNeighbours>(k, subspaces);
}

}  // namespace dormouse::classical
