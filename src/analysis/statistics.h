#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/random.h"

namespace dormouse {

/// Every p is two-sided.
struct TestResult {
  double statistic = 0;
  double p = 1;
};

double mean_of(std::span<const double> values);
/// Of the mean; unset for fewer than two values.
std::optional<double> standard_error(std::span<const double> values);

/// t of a - b. Unset for fewer than two pairs, or differences that do not vary.
std::optional<TestResult> paired_t_test(std::span<const double> a, std::span<const double> b);

/// The smaller of the two signed-rank sums. Equal pairs are dropped; unset when none is left. p is
/// exact, ties included, for up to 50 pairs, and from the normal approximation beyond.
std::optional<TestResult> wilcoxon_signed_rank(std::span<const double> a,
                                               std::span<const double> b);

/// Rank correlation, with p from the t distribution. Unset for fewer than three pairs, or a side
/// that does not vary.
std::optional<TestResult> spearman(std::span<const double> a, std::span<const double> b);

struct Interval {
  double low = 0;
  double high = 0;
};

/// The percentile interval of `statistic`, which is given positions drawn with replacement from
/// `units`, such as animals.
Interval bootstrap_interval(Index units,
                            const std::function<double(const std::vector<Index>&)>& statistic,
                            Random random, double level = 0.95, Index resamples = 2000);

}  // namespace dormouse
