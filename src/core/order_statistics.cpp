#include "core/order_statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/matrix.h"

namespace dormouse {
namespace {

template <typename Value>
double select_quantile(std::span<Value> values, double share, Between between) {
  ensure(!values.empty() && share >= 0 && share <= 1, "a value, and a share from 0 to 1");
  const Index last = std::ssize(values) - 1;
  const double position = share * static_cast<double>(between == Between::Upper ? last + 1 : last);
  const auto low = values.begin() + std::min(static_cast<Index>(position), last);
  std::nth_element(values.begin(), low, values.end());
  const double fraction = position - std::floor(position);
  if (between != Between::Interpolate || fraction == 0) return *low;
  const double high = *std::min_element(low + 1, values.end());
  return *low + fraction * (high - *low);
}

}  // namespace

double quantile(std::span<float> values, double share, Between between) {
  return select_quantile(values, share, between);
}

double quantile(std::span<double> values, double share, Between between) {
  return select_quantile(values, share, between);
}

std::vector<double> ranks_of(std::span<const double> values) {
  std::vector<Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index i) { return values[i]; });
  std::vector<double> ranks(values.size());
  for (Index first = 0, end = 0; first < std::ssize(order); first = end) {
    for (++end; end < std::ssize(order) && values[order[end]] == values[order[first]];) ++end;
    for (Index i = first; i < end; ++i) ranks[order[i]] = static_cast<double>(first + 1 + end) / 2;
  }
  return ranks;
}

}  // namespace dormouse
