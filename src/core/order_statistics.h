#pragma once

#include <span>
#include <vector>

namespace dormouse {

/// What a quantile is when it falls between two of the n sorted values.
enum class Between {
  Interpolate,  ///< A point on the line between the two, which is NumPy's default.
  Lower,        ///< The value at position floor(share * (n - 1)), counted from 0.
  Upper,        ///< The value at position floor(share * n): for a median, the larger of the two.
};

/// Finds the value that `share` (0 to 1) of the values lie below, and reorders them in doing so.
/// There must be at least one value, and none may be NaN.
double quantile(std::span<float> values, double share, Between between = Between::Interpolate);
double quantile(std::span<double> values, double share, Between between = Between::Interpolate);

/// Returns the middle value or, of an even number, the larger of the two middle ones.
template <typename Value>
Value upper_median(std::vector<Value> values) {
  return static_cast<Value>(quantile(values, 0.5, Between::Upper));
}

/// Ranks the values from 1. Equal values share their mean rank.
std::vector<double> ranks_of(std::span<const double> values);

}  // namespace dormouse
