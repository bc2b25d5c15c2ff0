#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/matrix.h"
#include "storage/store.h"

namespace dormouse::classical {

/// A multivariate Student-t distribution. Its heavy tails let artifacts lie far out without pulling
/// the estimates after them.
class Student {
 public:
  /// Runs one round of EM, in which each point counts by its share and by its nearness to `before`;
  /// without that, it gives the plain mean and covariance. One further point's worth of `variances`
  /// keeps the scatter regular however few the points.
  static Student fitted(const Matrix& points, std::span<const float> shares, double degrees,
                        std::span<const double> variances, const Student* before);

  /// Finds the one shift of all `states` that best fits `points`. `weights` is points x states.
  static std::vector<double> common_shift(const std::vector<Student>& states, const Matrix& points,
                                          const Matrix& weights);

  const std::vector<double>& mean() const { return mean_; }
  /// Returns the root of the scatter of one column.
  double spread(Index column) const { return std::sqrt(scatter_[column * (mean_.size() + 1)]); }
  /// Returns a row of the inverse of the scatter.
  std::span<const double> precision(Index row) const {
    return std::span(precision_).subspan(row * mean_.size(), mean_.size());
  }

  /// Returns the squared Mahalanobis distance of each point from the mean.
  std::vector<float> squared_distances(const Matrix& points) const;
  float log_density(float squared_distance) const {
    return peak_ - exponent_ * std::log(1 + squared_distance / degrees_);
  }
  /// Tells how much a point at this distance counts in an estimate.
  float weight(float squared_distance) const {
    return 2 * exponent_ / (degrees_ + squared_distance);
  }

  void save(Store& store) const;
  static Student load(const Store& store, Index columns, double degrees);

 private:
  /// Leaves `whitener_` empty unless `scatter` is positive definite.
  Student(std::vector<double> mean, std::vector<double> scatter, double degrees);

  std::vector<double> mean_;
  std::vector<double> scatter_;
  std::vector<double> precision_;
  std::vector<float> whitener_;  ///< the inverse of the scatter's lower Cholesky factor, by rows
  float degrees_;
  float exponent_;
  float peak_ = 0;
};

/// Stores state N in the group `states/N`.
void save_states(const std::vector<Student>& states, Store& store);
std::vector<Student> load_states(const Store& store, Index count, Index columns, double degrees);

/// Returns the variance of each column, with the number of rows as divisor.
std::vector<double> column_variances(const Matrix& points);
/// Returns the columns that are neither constant nor a linear function of those before them.
std::vector<Index> independent_columns(const Matrix& points);
Matrix select_columns(const Matrix& points, const std::vector<Index>& columns);

}  // namespace dormouse::classical
