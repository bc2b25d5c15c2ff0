#include "classical/learners/perceptron.h"

#include <Eigen/Core>

#include "classical/learners/conjugate_gradient.h"
#include "core/diagnostics.h"

namespace dormouse::classical {
namespace {

// Eigen's matrices are column-major, so here an example, or a unit's weights, is a column.
using Doubles = Eigen::MatrixXd;
using Layer = Eigen::Map<const Doubles>;
using LayerGradient = Eigen::Map<Doubles>;

constexpr Index kBlock = 256;  // examples at a time, to stay in the processor's cache

Doubles block_of(const Matrix& matrix, Index first, Index count) {
  const float* values = matrix.values.data() + first * matrix.columns;
  return Eigen::Map<const Eigen::MatrixXf>(values, matrix.columns, count).cast<double>();
}

Doubles affine(const Layer& layer, const Doubles& in) {
  Doubles out = layer.topRows(in.rows()).transpose() * in;
  out.colwise() += layer.row(in.rows()).transpose();
  return out;
}

void add_gradient(const Doubles& in, const Doubles& error, LayerGradient gradient) {
  gradient.topRows(in.rows()).noalias() += in * error.transpose();
  gradient.row(in.rows()) += error.rowwise().sum().transpose();
}

/// A forward pass over some rows, with what the backward pass needs of it.
class Pass {
 public:
  Pass(const Perceptron& net, const Matrix& features, Index first, Index count)
      : net_(net), inputs_(block_of(features, first, count)) {
    if (net.hidden > 0) {
      const Doubles sums = affine(Layer(net.weights.data(), net.inputs + 1, net.hidden), inputs_);
      units_ = 1 - 2 / ((2 * sums.array()).min(100).exp() + 1);  // tanh, but vectorized
    }
    scores_ = affine(output_layer(), last());
  }

  const Doubles& scores() const { return scores_; }

  /// `error` is the loss's derivative by the scores.
  void backward(const Doubles& error, std::vector<double>& gradient) const {
    add_gradient(last(), error, {&gradient[output_start()], last().rows() + 1, net_.outputs});
    if (net_.hidden == 0) return;
    Doubles hidden_error = output_layer().topRows(net_.hidden) * error;
    hidden_error.array() *= 1 - units_.array().square();
    add_gradient(inputs_, hidden_error, {gradient.data(), net_.inputs + 1, net_.hidden});
  }

 private:
  const Doubles& last() const { return net_.hidden > 0 ? units_ : inputs_; }
  Index output_start() const { return (net_.inputs + 1) * net_.hidden; }
  Layer output_layer() const {
    return {&net_.weights[output_start()], last().rows() + 1, net_.outputs};
  }

  const Perceptron& net_;
  Doubles inputs_;
  Doubles units_;
  Doubles scores_;
};

}  // namespace

Index Perceptron::weight_count() const {
  return (inputs + 1) * hidden + ((hidden > 0 ? hidden : inputs) + 1) * outputs;
}

Matrix Perceptron::scores(const Matrix& features) const {
  Matrix result(features.rows, outputs);
  for (Index first = 0; first < features.rows; first += kBlock) {
    const Index count = std::min(kBlock, features.rows - first);
    Eigen::Map<Eigen::MatrixXf>(&result(first, 0), outputs, count) =
        Pass(*this, features, first, count).scores().cast<float>();
  }
  return result;
}

double Perceptron::cross_entropy(const Matrix& features, const Matrix& targets,
                                 std::vector<double>* gradient) const {
  if (gradient != nullptr) gradient->assign(weights.size(), 0);
  double loss = 0;
  double total = 0;
  for (Index first = 0; first < features.rows; first += kBlock) {
    const Index count = std::min(kBlock, features.rows - first);
    const Pass pass(*this, features, first, count);
    const Eigen::ArrayXXd wanted = block_of(targets, first, count);
    const Eigen::RowVectorXd highest = pass.scores().colwise().maxCoeff();
    const Eigen::ArrayXXd shifted = pass.scores().rowwise() - highest;
    const Eigen::ArrayXXd odds = shifted.max(-100).exp();  // denormal numbers are slow
    const Eigen::Array<double, 1, Eigen::Dynamic> sums = odds.colwise().sum();
    const Eigen::Array<double, 1, Eigen::Dynamic> weight = wanted.colwise().sum();
    loss += (weight * sums.log()).sum() - (wanted * shifted).sum();
    total += weight.sum();
    if (gradient != nullptr) pass.backward(odds.rowwise() * (weight / sums) - wanted, *gradient);
  }
  if (gradient != nullptr) {
    for (double& slope : *gradient) slope /= total;
  }
  return loss / total;
}

Matrix weighted_targets(const Examples& examples) {
  Matrix targets(examples.count(), examples.class_count());
  for (Index i = 0; i < targets.rows; ++i) targets(i, examples.labels[i]) = examples.weights[i];
  return targets;
}

Perceptron fit_softmax(const Matrix& features, const Matrix& targets, double penalty,
                       const std::string& learner) {
  Perceptron net{.inputs = features.columns, .outputs = targets.columns};
  const auto objective = [&](const std::vector<double>& point, std::vector<double>& gradient) {
    net.weights = point;
    double loss = net.cross_entropy(features, targets, &gradient);
    for (Index i = 0; i < std::ssize(point); ++i) {
      if (i % (net.inputs + 1) == net.inputs) continue;
      loss += penalty * point[i] * point[i] / 2;
      gradient[i] += penalty * point[i];
    }
    return loss;
  };
  ConjugateGradient search(objective, std::vector<double>(net.weight_count()));
  constexpr Index kMaxSteps = 5000;
  Index steps = 0;
  while (steps < kMaxSteps && search.step()) ++steps;
  if (steps == kMaxSteps) {
    warn("fit-not-converged", "{}: the fit had not settled after {} steps. A lower `cost` helps",
         learner, steps);
  }
  net.weights = search.point();
  return net;
}

void PerceptronLearner::learn(const Examples& examples, Random random) {
  perceptron_ = train(examples, random);
}

Matrix PerceptronLearner::apply(const Matrix& scaled) const {
  Matrix scores = perceptron_.scores(scaled);
  link(scores);
  softmax_rows(scores);
  return scores;
}

void PerceptronLearner::save_parameters(Store& store) const {
  store.put_doubles("weights", perceptron_.weights);
}

void PerceptronLearner::load_parameters(const Store& store, Index columns, Index classes) {
  perceptron_.inputs = columns;
  perceptron_.outputs = classes;
  perceptron_.weights = load_bounded(store, "weights", perceptron_.weight_count());
}

}  // namespace dormouse::classical
