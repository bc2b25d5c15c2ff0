#pragma once

#include "classical/learners/learner.h"

namespace dormouse::classical {

/// Linear discriminant analysis. A singular covariance is regularized, with a warning.
LearnerPtr linear_discriminant();

/// Gaussian naive Bayes.
LearnerPtr naive_bayes();

/// A linear SVM for each class against the rest, with Platt's posteriors scaled to a sum of 1.
/// `cost` is C, the weight of the loss against half the squared coefficients.
LearnerPtr linear_svm(double cost);

/// Multinomial logistic regression, with `cost` as for the SVM.
LearnerPtr logistic_regression(double cost);

struct MlpSettings {
  Index hidden = 10;
  Index max_steps = 1000;
  Index patience = 6;  ///< steps in a row with no better loss on the held-out half
};
/// One layer of tanh units, trained by scaled conjugate gradient on half of each class.
LearnerPtr multilayer_perceptron(const MlpSettings& settings);

/// An ensemble whose members each see `fraction` of the columns, drawn at random and rounded up,
/// besides those that are `in_every_subspace`.
struct Subspaces {
  Index members = 1;
  double fraction = 1;
};

/// Each of the `k` nearest examples in each subspace votes with its weight.
LearnerPtr nearest_neighbours(Index k, const Subspaces& subspaces = {});

struct TreeSettings {
  Index min_split = 10;  ///< a node with fewer examples is a leaf
  Subspaces subspaces;
  bool bootstrap = false;  ///< each tree draws its examples with replacement
};
/// CART with the Gini index. One tree gives the class shares of a leaf; several give a vote each.
LearnerPtr decision_trees(const TreeSettings& settings);

}  // namespace dormouse::classical
