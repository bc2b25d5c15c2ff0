#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "classical/learners/learners.h"
#include "classical/learners/perceptron.h"
#include "core/parallel.h"

namespace dormouse::classical {
namespace {

/// Rounds the examples' weights to whole multiples of one weight, as if examples were repeated.
Eigen::VectorXd rounded_weights(const Examples& examples) {
  const std::vector<double>& weights = examples.weights;
  constexpr double kMaxCopies = 16;  // The average example is repeated at most this often.
  const double mean = std::accumulate(weights.begin(), weights.end(), 0.0) / weights.size();
  const double copy_weight = std::max(std::ranges::min(weights), mean / kMaxCopies);
  // What rounding leaves over goes to the next example of the class. The first always gets in.
  std::vector<double> owed(examples.class_count(), 1 - 1e-6);
  Eigen::VectorXd rounded(examples.count());
  for (Index i = 0; i < examples.count(); ++i) {
    double& own = owed[examples.labels[i]];
    own += weights[i] / copy_weight;
    rounded[i] = std::floor(own) * copy_weight;
    own -= std::floor(own);
  }
  return rounded;
}

/// Minimizes |w|^2 / 2 + sum of cost * max(0, 1 - side * w.x)^2 by Newton's method (Keerthi and
/// DeCoste 2005). The bias is the weight of a last feature that is always 1.
class SquaredHinge {
 public:
  SquaredHinge(const Examples& examples, double cost)
      : labels_(examples.labels),
        points_(Eigen::MatrixXd::Ones(examples.features.columns + 1, examples.count())),
        costs_(cost * rounded_weights(examples)) {
    const Matrix& features = examples.features;
    points_.topRows(features.columns) =
        Eigen::MatrixXf::Map(features.values.data(), features.columns, features.rows)
            .cast<double>();
  }

  /// Finds the plane that parts one class, on its positive side, from the rest.
  Perceptron separate(int label) const {
    constexpr int kMaxSteps = 200;
    constexpr int kMaxHalvings = 40;
    constexpr double kMinGain = 1e-9;  // as a share of the objective
    Eigen::VectorXd sides(points_.cols());
    for (Index i = 0; i < sides.size(); ++i) sides[i] = labels_[i] == label ? 1 : -1;
    Eigen::VectorXd plane = Eigen::VectorXd::Zero(points_.rows());
    double value = objective(plane, sides);
    for (int i = 0; i < kMaxSteps; ++i) {
      Eigen::VectorXd step = best_for_same_margin(plane, sides) - plane;
      double next = objective(plane + step, sides);
      for (int halvings = 0; !(next <= value) && halvings < kMaxHalvings; ++halvings) {
        step /= 2;
        next = objective(plane + step, sides);
      }
      if (!(next <= value)) break;
      plane += step;
      if (std::exchange(value, next) - next <= kMinGain * next) break;
    }
    return {.inputs = plane.size() - 1, .outputs = 1, .weights = {plane.begin(), plane.end()}};
  }

 private:
  Eigen::VectorXd shortfalls(const Eigen::VectorXd& plane, const Eigen::VectorXd& sides) const {
    return (1 - sides.cwiseProduct(points_.transpose() * plane).array()).max(0);
  }

  double objective(const Eigen::VectorXd& plane, const Eigen::VectorXd& sides) const {
    return plane.squaredNorm() / 2 + costs_.dot(shortfalls(plane, sides).cwiseAbs2());
  }

  /// Solves the least squares of the examples that lie within the margin of `plane`.
  Eigen::VectorXd best_for_same_margin(const Eigen::VectorXd& plane,
                                       const Eigen::VectorXd& sides) const {
    const Eigen::VectorXd short_by = shortfalls(plane, sides);
    Eigen::MatrixXd inside(points_.rows(), (short_by.array() > 0).count());
    Eigen::VectorXd pull = Eigen::VectorXd::Zero(points_.rows());
    for (Index i = 0, column = 0; i < short_by.size(); ++i) {
      if (!(short_by[i] > 0)) continue;
      inside.col(column++) = std::sqrt(2 * costs_[i]) * points_.col(i);
      pull += 2 * costs_[i] * sides[i] * points_.col(i);
    }
    Eigen::MatrixXd curvature = inside * inside.transpose();
    curvature.diagonal().array() += 1;
    return curvature.ldlt().solve(pull);
  }

  const ClassLabels& labels_;
  Eigen::MatrixXd points_;  ///< features and a 1, by examples
  Eigen::VectorXd costs_;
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
    const SquaredHinge problem(examples, cost_);
    std::vector<Perceptron> planes(examples.class_count());
    parallel_for(examples.class_count(), [&](Index c) {
      planes[c] = problem.separate(static_cast<int>(c));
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
