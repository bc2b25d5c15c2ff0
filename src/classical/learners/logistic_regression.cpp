#include <numeric>

#include "classical/learners/learners.h"
#include "classical/learners/perceptron.h"

namespace dormouse::classical {
namespace {

class LogisticRegression final : public PerceptronLearner {
 public:
  explicit LogisticRegression(double cost) : cost_(cost) {}

 private:
  Perceptron train(const Examples& examples, Random /*random*/) const override {
    const double total = std::accumulate(examples.weights.begin(), examples.weights.end(), 0.0);
    return fit_softmax(examples.features, weighted_targets(examples), 1 / (cost_ * total),
                       examples.learner);
  }

  double cost_;
};

}  // namespace

LearnerPtr logistic_regression(double cost) { return std::make_unique<LogisticRegression>(cost); }

}  // namespace dormouse::classical
