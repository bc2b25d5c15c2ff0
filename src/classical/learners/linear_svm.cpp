#include <linear.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "classical/learners/learners.h"
#include "classical/learners/perceptron.h"
#include "core/parallel.h"

namespace dormouse::classical {
namespace {

/// Examples as LIBLINEAR takes them. It cannot weigh them one by one, so they are repeated in
/// proportion to their weights.
class RepeatedExamples {
 public:
  explicit RepeatedExamples(const Examples& examples)
      : columns_(static_cast<int>(examples.features.columns)) {
    const std::vector<double>& weights = examples.weights;
    constexpr double kMaxCopies = 16;  // The average example is repeated at most this often.
    const double mean = std::accumulate(weights.begin(), weights.end(), 0.0) / weights.size();
    copy_weight_ = std::max(std::ranges::min(weights), mean / kMaxCopies);
    // What rounding leaves over goes to the next example of the class. The first always gets in.
    std::vector<double> owed(examples.class_count(), 1 - 1e-6);
    nodes_.reserve(examples.count() * (columns_ + 2));  // `rows_` points into it
    for (Index i = 0; i < examples.count(); ++i) {
      feature_node* row = nodes_.data() + nodes_.size();
      for (int j = 0; j < columns_; ++j) nodes_.push_back({j + 1, examples.features(i, j)});
      nodes_.push_back({columns_ + 1, 1});  // the bias
      nodes_.push_back({-1, 0});            // the end of the row
      const int label = examples.labels[i];
      for (owed[label] += weights[i] / copy_weight_; owed[label] >= 1; --owed[label]) {
        rows_.push_back(row);
        labels_.push_back(label);
      }
    }
  }

  /// Finds the plane that parts one class, on its positive side, from the rest.
  Perceptron separate(int label, double cost) const {
    static std::once_flag silenced;
    std::call_once(silenced, [] { set_print_string_function([](const char* /*text*/) {}); });
    std::vector<feature_node*> rows = rows_;
    std::vector<double> sides(rows.size());
    std::ranges::transform(labels_, sides.begin(), [&](int own) { return own == label ? 1 : -1; });
    const problem task{.l = static_cast<int>(rows.size()),
                       .n = columns_ + 1,
                       .y = sides.data(),
                       .x = rows.data(),
                       .bias = 1};
    // The primal solver is used, because the dual ones share the state of rand() between threads.
    const parameter settings{.solver_type = L2R_L2LOSS_SVC, .eps = 1e-4, .C = cost * copy_weight_};
    const auto destroy = [](model* fitted) { free_and_destroy_model(&fitted); };
    const std::unique_ptr<model, decltype(destroy)> fitted(::train(&task, &settings));

    const int side = fitted->label[0] == 1 ? 0 : 1;
    Perceptron plane{.inputs = columns_, .outputs = 1};
    for (int j = 1; j <= columns_; ++j) {
      plane.weights.push_back(get_decfun_coef(fitted.get(), j, side));
    }
    plane.weights.push_back(get_decfun_bias(fitted.get(), side));
    return plane;
  }

 private:
  int columns_;
  double copy_weight_;
  std::vector<feature_node> nodes_;
  std::vector<feature_node*> rows_;
  ClassLabels labels_;
};

/// Stretches and shifts a plane so that its score is the log odds of the class (Platt 1999).
void fit_posterior(const Examples& examples, int label, Perceptron& plane) {
  const std::vector<double> totals = class_totals(examples);
  const double inside = totals[label];
  const double outside = std::accumulate(totals.begin(), totals.end(), 0.0) - inside;
  Matrix targets(examples.count(), 2);
  for (Index i = 0; i < targets.rows; ++i) {
    // Targets short of 0 and 1 keep the slope finite when the classes do not overlap.
    const double p = examples.labels[i] == label ? (inside + 1) / (inside + 2) : 1 / (outside + 2);
    targets(i, 0) = examples.weights[i] * p;
    targets(i, 1) = examples.weights[i] * (1 - p);
  }
  const std::vector<double> lines =
      fit_softmax(plane.scores(examples.features), targets, 0, examples.learner).weights;
  for (double& weight : plane.weights) weight *= lines[0] - lines[2];
  plane.weights.back() += lines[1] - lines[3];
}

class LinearSvm final : public PerceptronLearner {
 public:
  explicit LinearSvm(double cost) : cost_(cost) {}

 private:
  Perceptron train(const Examples& examples, Random /*random*/) const override {
    const RepeatedExamples repeated(examples);
    std::vector<Perceptron> planes(examples.class_count());
    parallel_for(examples.class_count(), [&](Index c) {
      planes[c] = repeated.separate(static_cast<int>(c), cost_);
      fit_posterior(examples, static_cast<int>(c), planes[c]);
    });
    Perceptron net{.inputs = examples.features.columns, .outputs = examples.class_count()};
    for (const Perceptron& plane : planes) {
      net.weights.insert(net.weights.end(), plane.weights.begin(), plane.weights.end());
    }
    return net;
  }

  /// Turns log odds into log probabilities.
  void link(Matrix& scores) const override {
    for (float& s : scores.values) s = std::min(s, 0.0F) - std::log(1 + std::exp(-std::abs(s)));
  }

  double cost_;
};

}  // namespace

LearnerPtr linear_svm(double cost) { return std::make_unique<LinearSvm>(cost); }

}  // namespace dormouse::classical
