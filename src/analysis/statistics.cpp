#include "analysis/statistics.h"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/order_statistics.h"

namespace dormouse {
namespace {

std::vector<double> differences(std::span<const double> a, std::span<const double> b) {
  ensure(a.size() == b.size(), "paired samples of equal length");
  std::vector<double> result(a.size());
  std::ranges::transform(a, b, result.begin(), std::minus());
  return result;
}

/// Sums the products of the deviations of `a` and `b` from their means.
double co_deviation(std::span<const double> a, std::span<const double> b) {
  const double mean_a = mean_of(a);
  const double mean_b = mean_of(b);
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - mean_a) * (b[i] - mean_b);
  return sum;
}

double t_tails(double t, double degrees_of_freedom) {
  return 2 * boost::math::cdf(boost::math::students_t(degrees_of_freedom), -std::abs(t));
}

/// Gives the chance that ranks, each taken with probability 1/2, sum to `sum` or less.
double exact_lower_tail(const std::vector<double>& ranks, double sum) {
  std::vector<double> chance(std::lround(2 * sum) + 1);  // by twice the sum, as ties give halves
  chance[0] = 1;
  for (const double rank : ranks) {
    const Index step = std::lround(2 * rank);
    for (Index total = std::ssize(chance) - 1; total >= 0; --total) {
      chance[total] = (chance[total] + (total >= step ? chance[total - step] : 0)) / 2;
    }
  }
  return std::accumulate(chance.begin(), chance.end(), 0.0);
}

}  // namespace

double mean_of(std::span<const double> values) {
  ensure(!values.empty(), "values to average");
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

std::optional<double> standard_error(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  if (count < 2) return {};
  return std::sqrt(co_deviation(values, values) / (count - 1) / count);
}

std::optional<TestResult> paired_t_test(std::span<const double> a, std::span<const double> b) {
  const auto gaps = differences(a, b);
  const auto error = standard_error(gaps);
  // A smaller error is only rounding in differences that are all equal.
  constexpr double kMinRelativeError = 1e-12;
  if (!error || *error <= kMinRelativeError * std::abs(mean_of(gaps))) return {};
  const double t = mean_of(gaps) / *error;
  return TestResult{t, t_tails(t, static_cast<double>(gaps.size()) - 1)};
}

std::optional<TestResult> wilcoxon_signed_rank(std::span<const double> a,
                                               std::span<const double> b) {
  auto gaps = differences(a, b);
  std::erase(gaps, 0.0);
  if (gaps.empty()) return {};
  std::vector<double> sizes = gaps;
  for (double& size : sizes) size = std::abs(size);
  const auto ranks = ranks_of(sizes);
  double positive = 0;
  double total = 0;
  double squares = 0;
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    positive += gaps[i] > 0 ? ranks[i] : 0;
    total += ranks[i];
    squares += ranks[i] * ranks[i];
  }
  const double smaller = std::min(positive, total - positive);
  // The exact sum grows with the cube of the pairs, and beyond this the approximation is close.
  constexpr std::size_t kMaxExactPairs = 50;
  if (ranks.size() <= kMaxExactPairs) {
    return TestResult{smaller, std::min(1.0, 2 * exact_lower_tail(ranks, smaller))};
  }
  const double z = (total / 2 - smaller) / std::sqrt(squares / 4);
  return TestResult{smaller, std::erfc(z / std::sqrt(2.0))};
}

std::optional<TestResult> spearman(std::span<const double> a, std::span<const double> b) {
  ensure(a.size() == b.size(), "paired samples of equal length");
  if (a.size() < 3) return {};
  const auto x = ranks_of(a);
  const auto y = ranks_of(b);
  const double spread = std::sqrt(co_deviation(x, x) * co_deviation(y, y));
  if (spread == 0) return {};
  const double rho = std::clamp(co_deviation(x, y) / spread, -1.0, 1.0);
  if (std::abs(rho) == 1) return TestResult{rho, 0};
  const double freedom = static_cast<double>(a.size()) - 2;
  return TestResult{rho, t_tails(rho * std::sqrt(freedom / (1 - rho * rho)), freedom)};
}

Interval bootstrap_interval(Index units,
                            const std::function<double(const std::vector<Index>&)>& statistic,
                            Random random, double level, Index resamples) {
  ensure(units > 0 && resamples > 1, "something to resample");
  std::vector<double> values(resamples);
  std::vector<Index> drawn(units);
  for (double& value : values) {
    for (Index& unit : drawn) unit = random.below(units);
    value = statistic(drawn);
  }
  return {quantile(values, (1 - level) / 2), quantile(values, (1 + level) / 2)};
}

}  // namespace dormouse
