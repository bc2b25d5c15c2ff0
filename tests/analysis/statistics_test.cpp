// The expected values are SciPy's, from statistics_values.py.
#include "analysis/statistics.h"

#include <cmath>

#include "support/support.h"

namespace dormouse {
namespace {

std::vector<double> series(int count, double step, double shift) {
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) values[i] = std::sin(step * i) + shift;
  return values;
}

std::vector<double> coarse(std::vector<double> values) {
  for (double& value : values) value = std::round(3 * value);
  return values;
}

void expect_result(const std::optional<TestResult>& result, double statistic, double p) {
  ASSERT_TRUE(result);
  EXPECT_NEAR(result->statistic, statistic, 1e-9);
  EXPECT_NEAR(result->p, p, 1e-9);
}

TEST(Statistics, MatchSciPyOnFewPairs) {
  const auto a = series(12, 1.0, 0.3);
  const auto b = series(12, 1.1, 0);
  expect_result(paired_t_test(a, b), 2.7618964551194196, 0.018493050143627194);
  expect_result(wilcoxon_signed_rank(a, b), 10, 0.02099609375);
  expect_result(spearman(a, b), 0.7412587412587414, 0.005801150474478243);
}

TEST(Statistics, MatchSciPyOnManyPairsWithAndWithoutTies) {
  const auto a = series(80, 1.0, 0.3);
  const auto b = series(80, 1.1, 0);
  expect_result(paired_t_test(a, b), 3.0492526966564535, 0.0031210705044952924);
  expect_result(wilcoxon_signed_rank(a, b), 1036, 0.005093951168988823);
  expect_result(spearman(a, b), 0.11528363806844821, 0.3085355263010526);
  expect_result(wilcoxon_signed_rank(coarse(a), coarse(b)), 714, 0.0030086287776595185);
  expect_result(spearman(coarse(a), coarse(b)), 0.1332833868977337, 0.2385464337458592);
}

TEST(Statistics, ExactWilcoxonWithTiesEqualsCountingEverySign) {
  const std::vector<double> gaps = {1, 1, -1, 2, 3, 3, -2, 4, 0};
  const std::vector<double> ranks = {2, 2, 2, 4.5, 6.5, 6.5, 4.5, 8};
  double as_extreme = 0;
  for (int signs = 0; signs < 256; ++signs) {
    double sum = 0;
    for (int i = 0; i < 8; ++i) sum += ((signs >> i) & 1) * ranks[i];
    as_extreme += std::min(sum, 36 - sum) <= 6.5 ? 1 : 0;
  }
  expect_result(wilcoxon_signed_rank(gaps, std::vector<double>(9)), 6.5, as_extreme / 256);
}

TEST(Statistics, DegenerateSamplesGiveNoResult) {
  const std::vector<double> a = {1, 2, 3};
  const std::vector<double> level = {5, 5, 5};
  EXPECT_FALSE(paired_t_test(a, a));
  EXPECT_FALSE(paired_t_test(level, std::vector<double>(3)));
  EXPECT_FALSE(wilcoxon_signed_rank(a, a));
  EXPECT_FALSE(spearman(a, level));
}

TEST(Statistics, BootstrapIntervalMatchesSciPy) {
  const auto logs = series(12, 1.0, 0.3);
  const auto mean = [&](const std::vector<Index>& drawn) {
    double sum = 0;
    for (const Index i : drawn) sum += std::exp(logs[i]);
    return sum / static_cast<double>(drawn.size());
  };
  const Interval interval = bootstrap_interval(12, mean, Random(1), 0.95, 40000);
  EXPECT_NEAR(interval.low, 1.1532, 0.015);
  EXPECT_NEAR(interval.high, 2.4041, 0.015);
}

}  // namespace
}  // namespace dormouse
