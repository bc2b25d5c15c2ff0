#pragma once

#include <vector>

#include "classical/learners/learner.h"

namespace dormouse::classical {

/// Class scores from an affine map of the inputs, or of one hidden layer of tanh units.
struct Perceptron {
  Index inputs = 0;
  Index hidden = 0;  ///< 0 for no hidden layer
  Index outputs = 0;
  /// Layer by layer and unit by unit: a weight for each of the unit's inputs, then its bias.
  std::vector<double> weights;

  Index weight_count() const;
  /// Returns the class scores, as rows x outputs.
  Matrix scores(const Matrix& features) const;
  /// Returns the cross-entropy of the scores' softmax, per unit of target. A row of `targets`
  /// shares an example's weight among the outputs. `gradient` may be null.
  double cross_entropy(const Matrix& features, const Matrix& targets,
                       std::vector<double>* gradient) const;
};

/// Returns examples x classes, with each example's weight under its class.
Matrix weighted_targets(const Examples& examples);

/// Finds the perceptron with no hidden layer that minimizes its cross-entropy plus `penalty` times
/// half its squared weights, biases apart. `learner` starts the warning if that takes too many
/// steps.
Perceptron fit_softmax(const Matrix& features, const Matrix& targets, double penalty,
                       const std::string& learner);

/// A learner whose parameters are a perceptron. Its probabilities are the softmax of the scores.
class PerceptronLearner : public Learner {
 protected:
  explicit PerceptronLearner(Index hidden = 0) : perceptron_{.hidden = hidden} {}

 private:
  virtual Perceptron train(const Examples& examples, Random random) const = 0;
  /// Turns the scores into log probabilities up to a constant, if they are not that already.
  virtual void link(Matrix& /*scores*/) const {}

  void learn(const Examples& examples, Random random) final;
  Matrix apply(const Matrix& scaled) const final;
  void save_parameters(Store& store) const final;
  void load_parameters(const Store& store, Index columns, Index classes) final;

  Perceptron perceptron_;
};

}  // namespace dormouse::classical
