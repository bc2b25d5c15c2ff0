#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "classical/examples.h"
#include "core/random.h"
#include "storage/store.h"

namespace dormouse::classical {

/// A supervised classifier of rows of features.
///
/// This class deals with awkward data once for all of them. What derives from it sees at least two
/// classes, each with examples; positive weights; and columns that vary, as bounded z-scores of the
/// training set.
class Learner {
 public:
  virtual ~Learner() = default;

  /// Warns of constant columns, repeated rows and a class with one example. Refuses values beyond
  /// `kMaxFeature`, and examples with fewer than two classes or no column that varies.
  void fit(Examples examples, Random random);
  /// Returns rows x classes, finite whatever the input. A class that had no examples gets 0.
  /// Several threads may call this at once.
  Matrix probabilities(const Matrix& features) const;
  /// Returns false when the weights of examples cannot change its answers.
  virtual bool uses_weights() const { return true; }

  void save(Store& store) const;
  /// Refuses parameters that do not fit its settings and these sizes.
  void load(const Store& store, Index columns, Index classes);

 private:
  virtual void learn(const Examples& examples, Random random) = 0;
  virtual Matrix apply(const Matrix& scaled) const = 0;
  virtual void save_parameters(Store& store) const = 0;
  virtual void load_parameters(const Store& store, Index columns, Index classes) = 0;

  void keep_present_classes(Examples& examples);
  void keep_varying_columns(Examples& examples);
  Matrix scaled(const Matrix& features) const;

  Index all_columns_ = 0;
  Index all_classes_ = 0;
  std::vector<Index> classes_;  ///< those that had examples
  std::vector<Index> columns_;  ///< those that varied
  std::vector<double> centre_;  ///< of each of `columns_`
  std::vector<double> scale_;
};

using LearnerPtr = std::unique_ptr<Learner>;

/// Reads `count` stored doubles, and refuses them unless they are too small to overflow a sum of
/// products.
std::vector<double> load_bounded(const Store& store, const std::string& name, Index count);
/// Reads stored integers, and refuses them unless each is from 0 to below `limit`. A negative
/// `count` accepts any.
std::vector<Index> load_positions(const Store& store, const std::string& name, Index limit,
                                  Index count = -1);
/// Reads stored positions, and refuses them unless they rise and there are at least `min_count`.
std::vector<Index> load_subset(const Store& store, const std::string& name, Index limit,
                               Index min_count);

/// Scales each row to a sum of 1.
void normalize_rows(Matrix& shares);
/// Turns each row of log scores into probabilities.
void softmax_rows(Matrix& scores);

}  // namespace dormouse::classical
