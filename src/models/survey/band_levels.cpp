#include "models/survey/band_levels.h"

#include "core/order_statistics.h"

namespace dormouse::survey {
namespace {

/// One way in which NREM can differ from Wake, in natural logs of power (0.7 is a factor of two).
struct NremContrast {
  double min_emg_fall;
  double min_delta_rise;
  double min_delta_and_theta_rise;  ///< the sum of the two rises
};

/// One way in which REM can differ from NREM, in natural logs of power.
struct RemContrast {
  double max_emg_rise;
  double min_delta_fall;
  double max_ratio_rise;  ///< of delta over theta
};

// A state must meet one row of its table. The rows were set by trial, on two real mice and the
// simulator. Quiet Wake also has less EMG and more delta than active Wake, but by less, and with
// less theta. Light NREM also has less delta than deep NREM, but by less, and with little more
// theta.
constexpr std::array<NremContrast, 2> kNremContrasts{{{0.25, 0.55, 0.8}, {0.6, 0.4, 1.2}}};
constexpr std::array<RemContrast, 2> kRemContrasts{{{0.1, 0.8, 0.3}, {0.1, 0.5, -1.2}}};

}  // namespace

bool is_nrem(BandLevels from_wake) {
  return std::ranges::any_of(kNremContrasts, [&](const NremContrast& contrast) {
    return -from_wake.emg >= contrast.min_emg_fall && from_wake.delta >= contrast.min_delta_rise &&
           from_wake.delta + from_wake.theta >= contrast.min_delta_and_theta_rise;
  });
}

bool is_rem(BandLevels from_nrem) {
  return std::ranges::any_of(kRemContrasts, [&](const RemContrast& contrast) {
    return from_nrem.emg <= contrast.max_emg_rise && -from_nrem.delta >= contrast.min_delta_fall &&
           from_nrem.delta - from_nrem.theta <= contrast.max_ratio_rise;
  });
}

bool are_plausible(const std::vector<int>& stages, const Matrix& centroids,
                   const std::vector<Index>& counts, const std::vector<double>& moves) {
  const auto at = [&](State state) { return std::ranges::find(stages, state) - stages.begin(); };
  const auto has = [&](State state) { return at(state) < std::ssize(stages); };
  const auto levels = [&](State state) { return BandLevels(centroids.row(at(state))); };
  // These limit the epochs of REM as a share of those of NREM, which is always the commoner.
  constexpr double kMaxRemWithoutWake = 0.5;
  constexpr double kMaxRemEndingInNrem = 0.25;
  if (std::ranges::min(counts) < kMinEpochsOfAState) return false;
  if (has(Wake) && !is_nrem(levels(Nrem) - levels(Wake))) return false;
  if (!has(Rem)) return true;
  if (!is_rem(levels(Rem) - levels(Nrem))) return false;
  const double of_nrem = static_cast<double>(counts[at(Rem)]) / counts[at(Nrem)];
  if (!has(Wake)) return of_nrem < kMaxRemWithoutWake;
  // REM mostly ends in Wake. A common state that mostly returns to NREM is light NREM.
  const auto ends_in = [&](State state) { return moves[at(Rem) * StateCount + at(state)]; };
  return of_nrem < (ends_in(Nrem) > 2 * ends_in(Wake) + 1 ? kMaxRemEndingInNrem : 1);
}

Matrix scaled_levels(const Matrix& log_powers) {
  Matrix z(log_powers.rows, 3);
  for (Index j = 0; const auto part : {&BandLevels::delta, &BandLevels::theta, &BandLevels::emg}) {
    const auto values = averaged(log_powers, [&](BandLevels levels) { return levels.*part; });
    const float spread = quantile_of(values, 0.9) - quantile_of(values, 0.1) + 1e-6F;
    for (Index i = 0; i < z.rows; ++i) z(i, j) = values[i] / spread;
    ++j;
  }
  return z;
}

float rem_typicality(BandLevels levels) { return levels.theta - 3 * levels.delta - 4 * levels.emg; }

float quantile_of(std::vector<float> values, double share) {
  return static_cast<float>(quantile(values, share, Between::Lower));
}

}  // namespace dormouse::survey
