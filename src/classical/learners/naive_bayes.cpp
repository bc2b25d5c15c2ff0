#include <algorithm>
#include <cmath>
#include <numeric>

#include "classical/learners/learners.h"
#include "core/diagnostics.h"

namespace dormouse::classical {
namespace {

constexpr double kMinVariance = 1e-9;  // of a column's whole variance, which is 1

class NaiveBayes final : public Learner {
  void learn(const Examples& examples, Random /*random*/) override {
    const Index columns = examples.features.columns;
    priors_ = class_totals(examples);
    means_ = class_means(examples);
    variances_.assign(means_.size(), 0);
    for (Index i = 0; i < examples.count(); ++i) {
      const int label = examples.labels[i];
      for (Index j = 0; j < columns; ++j) {
        const double offset = examples.features(i, j) - means_[label * columns + j];
        variances_[label * columns + j] += examples.weights[i] / priors_[label] * offset * offset;
      }
    }
    const double total = std::accumulate(priors_.begin(), priors_.end(), 0.0);
    for (double& prior : priors_) prior /= total;
    replace_zero_variances(examples);
  }

  /// Gives a class the pooled variance where it has none of its own. Otherwise it would
  /// be ruled out by the slightest difference.
  void replace_zero_variances(const Examples& examples) {
    const Index columns = examples.features.columns;
    std::vector<double> pooled(columns);
    for (Index i = 0; i < std::ssize(variances_); ++i) {
      pooled[i % columns] += priors_[i / columns] * variances_[i];
    }
    Index warned_class = -1;
    for (Index i = 0; i < std::ssize(variances_); ++i) {
      if (variances_[i] >= kMinVariance) continue;
      variances_[i] = std::max(pooled[i % columns], kMinVariance);
      if (i / columns == warned_class) continue;
      warned_class = i / columns;
      warn("constant-features",
           "{}: '{}' does not vary within {}, so the variance pooled over the stages stands in",
           examples.learner, examples.columns[i % columns].name,
           examples.classes[warned_class].name());
    }
  }

  Matrix apply(const Matrix& scaled) const override {
    Matrix scores(scaled.rows, std::ssize(priors_));
    for (Index c = 0; c < scores.columns; ++c) {
      const double* mean = &means_[c * scaled.columns];
      const double* variance = &variances_[c * scaled.columns];
      double peak = std::log(priors_[c]);
      for (Index j = 0; j < scaled.columns; ++j) peak -= std::log(variance[j]) / 2;
      for (Index i = 0; i < scaled.rows; ++i) {
        double distance = 0;
        for (Index j = 0; j < scaled.columns; ++j) {
          distance += std::pow(scaled(i, j) - mean[j], 2) / variance[j];
        }
        scores(i, c) = peak - std::min(distance, 1e30) / 2;
      }
    }
    softmax_rows(scores);
    return scores;
  }

  void save_parameters(Store& store) const override {
    const std::vector<Index> shape{std::ssize(priors_), std::ssize(means_) / std::ssize(priors_)};
    store.put_doubles("priors", priors_);
    store.put_doubles("means", means_, shape);
    store.put_doubles("variances", variances_, shape);
  }

  void load_parameters(const Store& store, Index columns, Index classes) override {
    priors_ = load_bounded(store, "priors", classes);
    means_ = load_bounded(store, "means", classes * columns);
    variances_ = load_bounded(store, "variances", classes * columns);
    store.check(std::ranges::min(priors_) > 0 && std::ranges::min(variances_) > 0,
                "its classifier's priors and variances are not all positive");
  }

  std::vector<double> priors_;
  std::vector<double> means_;      ///< classes x columns
  std::vector<double> variances_;  ///< classes x columns, with divisor n
};

}  // namespace

LearnerPtr naive_bayes() { return std::make_unique<NaiveBayes>(); }

}  // namespace dormouse::classical
