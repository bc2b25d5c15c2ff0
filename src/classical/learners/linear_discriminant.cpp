#include <Eigen/Cholesky>
#include <cmath>
#include <numeric>

#include "classical/learners/learners.h"
#include "classical/learners/perceptron.h"
#include "core/diagnostics.h"

namespace dormouse::classical {
namespace {

// A covariance with a variance below the first is singular, and gets the second added to its
// diagonal. Both are shares of a column's whole variance, which is 1.
constexpr double kSingularVariance = 1e-8;
constexpr double kRidge = 1e-3;

/// Returns the lower triangle of the weighted scatter about the class means, which are columns x
/// classes.
Eigen::MatrixXd scatter_within_classes(const Examples& examples, const Eigen::MatrixXd& means) {
  const Index columns = means.rows();
  Eigen::MatrixXd scatter = Eigen::MatrixXd::Zero(columns, columns);
  Eigen::VectorXd offset(columns);
  for (Index i = 0; i < examples.count(); ++i) {
    for (Index j = 0; j < columns; ++j) {
      offset[j] = examples.features(i, j) - means(j, examples.labels[i]);
    }
    for (Index j = 0; j < columns; ++j) {
      scatter.col(j).tail(columns - j) +=
          examples.weights[i] * offset[j] * offset.tail(columns - j);
    }
  }
  return scatter;
}

class LinearDiscriminant final : public PerceptronLearner {
  Perceptron train(const Examples& examples, Random /*random*/) const override {
    Perceptron net{.inputs = examples.features.columns, .outputs = examples.class_count()};
    const std::vector<double> totals = class_totals(examples);
    const double total = std::accumulate(totals.begin(), totals.end(), 0.0);
    const Eigen::MatrixXd means =
        Eigen::MatrixXd::Map(class_means(examples).data(), net.inputs, net.outputs);
    Eigen::MatrixXd covariance =
        scatter_within_classes(examples, means) / std::max(total - net.outputs, 1.0);

    Eigen::LDLT<Eigen::MatrixXd> factors(covariance);
    if (factors.vectorD().minCoeff() < kSingularVariance) {
      warn("singular-covariance",
           "{}: the covariance of the features is singular, so it is regularized. Some features "
           "follow from others, or there are too few labelled epochs",
           examples.learner);
      covariance.diagonal().array() += kRidge;
      factors.compute(covariance);
    }
    for (Index c = 0; c < net.outputs; ++c) {
      const Eigen::VectorXd slopes = factors.solve(means.col(c));
      net.weights.insert(net.weights.end(), slopes.begin(), slopes.end());
      net.weights.push_back(std::log(totals[c] / total) - slopes.dot(means.col(c)) / 2);
    }
    return net;
  }
};

}  // namespace

LearnerPtr linear_discriminant() { return std::make_unique<LinearDiscriminant>(); }

}  // namespace dormouse::classical
