#include "dsp/tapers.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/error.h"

namespace dormouse {
namespace {

using std::numbers::pi;

/// This stands in for a pivot of exactly zero, which the next one would divide by.
constexpr double kTinyPivot = 1e-12;
/// Bisection finds an eigenvalue to within this, and inverse iteration does the rest.
constexpr double kEigenvalueTolerance = 1e-4;
/// A sample of a unit-energy taper that is smaller than this may owe its sign to rounding.
constexpr double kNegligibleSample = 1e-5;

void normalize(std::vector<double>& values) {
  const double norm =
      std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
  for (double& value : values) value /= norm;
}

template <typename Shape>
Matrix one_taper(Index length, Shape shape) {
  std::vector<double> values(length);
  for (Index i = 0; i < length; ++i) values[i] = shape(static_cast<double>(i) / length);
  normalize(values);
  Matrix taper(1, length);
  std::ranges::copy(values, taper.values.begin());
  return taper;
}

/// The symmetric tridiagonal matrix whose eigenvectors are the Slepian sequences. Only a few are
/// needed, so bisection and inverse iteration take linear time where a full solver takes cubic.
class SlepianMatrix {
 public:
  SlepianMatrix(Index length, double half_bandwidth) : diagonal_(length), beside_(length) {
    for (Index i = 0; i < length; ++i) {
      const double from_middle = (length - 1) / 2.0 - i;
      diagonal_[i] = from_middle * from_middle * std::cos(2 * pi * half_bandwidth);
      beside_[i] = i * (length - i) / 2.0;
    }
  }

  /// Returns the eigenvector of the largest eigenvalue for `rank` 0, of the next for 1, and so on.
  std::vector<double> eigenvector(Index rank) const {
    const Index length = std::ssize(diagonal_);
    const std::vector<double> pivot = pivots(eigenvalue(rank));
    std::vector<double> x(length);
    std::iota(x.begin(), x.end(), 1.0);  // neither even nor odd, so it holds some of each sequence
    for (int round = 0; round < 3; ++round) {
      for (Index i = 1; i < length; ++i) x[i] -= beside_[i] / pivot[i - 1] * x[i - 1];
      x.back() /= pivot.back();
      for (Index i = length - 2; i >= 0; --i) x[i] = (x[i] - beside_[i + 1] * x[i + 1]) / pivot[i];
      normalize(x);
    }
    return x;
  }

 private:
  /// Returns the pivots of the matrix with `shift` taken from its diagonal. As many are positive as
  /// there are eigenvalues above `shift`.
  std::vector<double> pivots(double shift) const {
    std::vector<double> pivot(diagonal_.size());
    double previous = 1;
    for (std::size_t i = 0; i < pivot.size(); ++i) {
      previous = diagonal_[i] - shift - beside_[i] * beside_[i] / previous;
      if (previous == 0) previous = kTinyPivot;
      pivot[i] = previous;
    }
    return pivot;
  }

  double eigenvalue(Index rank) const {
    double high = std::pow(diagonal_.size(), 2);
    double low = -high;
    // Stopping short of the last digits keeps the pivots of inverse iteration away from zero.
    while (high - low > kEigenvalueTolerance) {
      const double middle = (low + high) / 2;
      if (middle == low || middle == high) break;  // A very long window runs out of digits first.
      const Index above = std::ranges::count_if(pivots(middle), [](double p) { return p > 0; });
      (above > rank ? low : high) = middle;
    }
    return high;
  }

  std::vector<double> diagonal_;
  std::vector<double> beside_;  ///< between rows i - 1 and i
};

}  // namespace

Matrix dpss_tapers(Index length, double time_half_bandwidth, Index count) {
  ensure(count <= length && 2 * time_half_bandwidth < length, "a window longer than its tapers");
  const SlepianMatrix matrix(length, time_half_bandwidth / length);
  Matrix tapers(count, length);
  for (Index k = 0; k < count; ++k) {
    const std::vector<double> taper = matrix.eigenvector(k);
    const double start =
        *std::ranges::find_if(taper, [](double x) { return std::abs(x) > kNegligibleSample; });
    for (Index i = 0; i < length; ++i) tapers(k, i) = start > 0 ? taper[i] : -taper[i];
  }
  return tapers;
}

Matrix hamming_taper(Index length) {
  return one_taper(length, [](double x) { return 0.54 - 0.46 * std::cos(2 * pi * x); });
}

Matrix tukey_taper(Index length, double tapered_share) {
  return one_taper(length, [&](double x) {
    const double risen = std::min(1.0, 2 * std::min(x, 1 - x) / tapered_share);
    return 0.5 - 0.5 * std::cos(pi * risen);
  });
}

}  // namespace dormouse
