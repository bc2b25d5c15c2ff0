#pragma once

#include <functional>
#include <vector>

#include "core/matrix.h"

namespace dormouse::classical {

/// A function to minimize. It returns the value at `point`, and fills `gradient`.
using Objective =
    std::function<double(const std::vector<double>& point, std::vector<double>& gradient)>;

/// Minimization by scaled conjugate gradient (Møller 1993, Neural Networks 6: 525-533).
class ConjugateGradient {
 public:
  ConjugateGradient(Objective objective, std::vector<double> start);

  /// Moves to a lower point. Returns false, with no move, once the gradient has all but vanished or
  /// rounding hides any further gain.
  bool step();
  const std::vector<double>& point() const { return point_; }

 private:
  std::vector<double> along_direction(double distance) const;
  void turn(const std::vector<double>& new_gradient, double descent);

  Objective objective_;
  std::vector<double> point_;
  std::vector<double> gradient_;
  std::vector<double> direction_;
  double value_;
  double damping_ = 5e-7;  ///< added to the curvature while the quadratic model fits badly
  Index steps_ = 0;
};

}  // namespace dormouse::classical
