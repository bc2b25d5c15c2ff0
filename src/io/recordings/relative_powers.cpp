#include "io/recordings/relative_powers.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/order_statistics.h"

namespace dormouse {
namespace {

/// Rounding, and bands that share an edge, take a sum this far from the whole.
constexpr double kSumTolerance = 0.03;
/// Fewer rows than this may stay within the whole by chance.
constexpr Index kMinRowsForPartialSums = 30;
/// Delta and theta alone hold more than this share of a rodent's EEG power.
constexpr double kMinShareOfWhole = 0.25;

/// Whether the rest of a row falls as its delta rises. Shares must do so, whereas absolute powers
/// rise together in NREM and in artifacts.
bool rest_falls_with_delta(const std::vector<double>& deltas, const std::vector<double>& sums) {
  const double mean_delta = std::reduce(deltas.begin(), deltas.end()) / deltas.size();
  double covariance = 0;
  for (std::size_t i = 0; i < deltas.size(); ++i) {
    covariance += (deltas[i] - mean_delta) * (sums[i] - deltas[i]);
  }
  return covariance < 0;
}

bool sums_are_shares(const BandTable& table, Index columns, double whole) {
  std::vector<double> deltas;
  std::vector<double> sums;
  for (Index i = 0; i < table.powers.rows; ++i) {
    const auto row = table.powers.row(i).first(columns);
    if (!std::ranges::all_of(row, [](float power) { return power > 0; })) continue;
    deltas.push_back(row[BandTable::kDelta] / whole);
    sums.push_back(std::accumulate(row.begin(), row.end(), 0.0) / whole);
  }
  if (sums.size() < 2) return false;
  const auto [lowest, highest] = std::ranges::minmax(sums);
  if (lowest >= 1 - kSumTolerance && highest <= 1 + kSumTolerance) return true;
  // Bands that overlap, as alpha and sigma often do, count some power twice.
  constexpr double kMaxSumWithOverlap = 1.3;
  return std::ssize(sums) >= kMinRowsForPartialSums && highest <= kMaxSumWithOverlap &&
         std::ranges::max(deltas) <= 1 && upper_median(sums) >= kMinShareOfWhole &&
         rest_falls_with_delta(deltas, sums);
}

}  // namespace

bool are_relative_powers(const BandTable& table) {
  for (const double whole : {1.0, 100.0}) {
    // Some programs count the EMG in the total.
    for (const Index columns : {table.eeg_columns(), table.powers.columns}) {
      if (sums_are_shares(table, columns, whole)) return true;
    }
  }
  return false;
}

}  // namespace dormouse
