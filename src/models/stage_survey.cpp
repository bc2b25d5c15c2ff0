#include "models/stage_survey.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "classical/hmm/hmm.h"
#include "classical/kmeans.h"
#include "core/order_statistics.h"
#include "core/parallel.h"

namespace dormouse::survey {
namespace {

/// A state with fewer epochs than this is no evidence of a stage.
constexpr Index kMinEpochsOfAState = 4;

/// The three powers that tell the stages apart, as natural logs, or the differences between two
/// such sets.
struct BandLevels {
  float delta;
  float theta;
  float emg;

  explicit BandLevels(std::span<const float> row) : delta(row[0]), theta(row[1]), emg(row.back()) {}
  BandLevels operator-(BandLevels other) const {
    return BandLevels(std::array{delta - other.delta, theta - other.theta, emg - other.emg});
  }
};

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

/// Returns the value that `share` of the epochs lie below.
float quantile_of(std::vector<float> values, double share) {
  return static_cast<float>(quantile(values, share, Between::Lower));
}

template <typename Value>
std::vector<float> of_each_row(const Matrix& rows, Value value) {
  std::vector<float> values(rows.rows);
  for (Index i = 0; i < rows.rows; ++i) values[i] = value(rows.row(i));
  return values;
}

/// Averages a quantity over four epochs, and returns the logs of the means. `log_of` gives the
/// log of the quantity for one epoch.
template <typename Value>
std::vector<float> averaged(const Matrix& log_powers, Value log_of) {
  const auto logs = of_each_row(log_powers, [&](auto row) { return log_of(BandLevels(row)); });
  std::vector<float> means(logs.size());
  for (Index i = 0; i < std::ssize(logs); ++i) {
    const Index first = std::max<Index>(0, i - 2);
    const Index end = std::min(i + 2, std::ssize(logs));
    double sum = 0;
    for (Index other = first; other < end; ++other) sum += std::exp(double{logs[other]});
    means[i] = static_cast<float>(std::log(sum / (end - first)));
  }
  return means;
}

/// Returns the epochs that are not artifacts, which raise most EEG bands at once.
std::vector<Index> epochs_without_artifacts(const Matrix& log_powers) {
  constexpr float kArtifactLogExcess = 2;  // over a band's median: about sevenfold in power
  const Index bands = log_powers.columns - 1;
  std::vector<Index> raised_bands(log_powers.rows);
  for (Index j = 0; j < bands; ++j) {
    const float typical =
        quantile_of(of_each_row(log_powers, [j](auto row) { return row[j]; }), 0.5);
    for (Index i = 0; i < log_powers.rows; ++i)
      raised_bands[i] += log_powers(i, j) > typical + kArtifactLogExcess;
  }
  std::vector<Index> usable;
  for (Index i = 0; i < log_powers.rows; ++i) {
    if (2 * raised_bands[i] <= bands) usable.push_back(i);
  }
  return usable;
}

/// Labels only the most typical epochs of each stage. That is a start for a fit when a stage is too
/// rare for k-means to see.
ClassLabels extreme_states(const Matrix& log_powers) {
  // These shares of the epochs are labelled. REM gets fewer, because it is the rarest stage.
  constexpr double kTypicalShare = 0.1;
  constexpr double kTypicalRemShare = 0.02;
  Matrix z(log_powers.rows, 3);
  for (Index j = 0; const auto part : {&BandLevels::delta, &BandLevels::theta, &BandLevels::emg}) {
    const auto values = averaged(log_powers, [&](BandLevels levels) { return levels.*part; });
    const float spread = quantile_of(values, 0.9) - quantile_of(values, 0.1) + 1e-6F;
    for (Index i = 0; i < z.rows; ++i) z(i, j) = values[i] / spread;
    ++j;
  }
  ClassLabels states(z.rows, kNoClass);
  const auto mark = [&](State state, double share, auto typicality) {
    const auto values = of_each_row(z, [&](auto row) { return typicality(BandLevels(row)); });
    const double wanted = std::max(share, static_cast<double>(kMinEpochsOfAState) / z.rows);
    const float threshold = quantile_of(values, std::max(0.0, 1 - wanted));
    for (Index i = 0; i < z.rows; ++i) states[i] = values[i] >= threshold ? state : states[i];
  };
  mark(Wake, kTypicalShare, [](BandLevels levels) { return levels.emg - levels.delta; });
  mark(Nrem, kTypicalShare, [](BandLevels levels) { return levels.delta - levels.emg; });
  mark(Rem, kTypicalRemShare,
       [](BandLevels levels) { return levels.theta - 3 * levels.delta - 4 * levels.emg; });
  return states;
}

/// Tells whether cluster i can be `stages[i]`, for every i. `counts` holds the epochs of each
/// cluster, and `moves` the transitions between them, from x to.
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

struct StateFit {
  ClassLabels states;
  /// The summed squares of delta about its mean in each state. This chooses between fits, since
  /// the likelihood also rewards a state for following the EMG as it drifts with posture.
  double unexplained = 0;
};

/// Fits a Student-t HMM from the labels in `start`. Returns nothing unless its states can be the
/// `wanted` stages in some order.
std::optional<StateFit> fit_states(const Matrix& log_powers, const classical::Series& series,
                                   std::vector<int> wanted, const ClassLabels& start) {
  constexpr Index kSurveyRounds = 12;
  constexpr double kSurveyDegrees = 5;
  const Index count = std::ssize(wanted);
  classical::StudentHmm hmm(kSurveyDegrees);
  hmm.start(series, positions_in(wanted, start), count);
  for (Index round = 0; round < kSurveyRounds; ++round) hmm.refine(series);

  const classical::Posteriors found = hmm.posteriors(series);
  ClassLabels states(log_powers.rows);
  std::vector<Index> counts(count);
  for (Index i = 0; i < log_powers.rows; ++i) ++counts[states[i] = argmax(found.states.row(i))];
  const Matrix centroids = classical::centroids_of(log_powers, states, count);
  do {
    if (!are_plausible(wanted, centroids, counts, found.moves)) continue;
    StateFit fit;
    for (Index i = 0; i < log_powers.rows; ++i) {
      fit.states.push_back(wanted[states[i]]);
      fit.unexplained += std::pow(log_powers(i, 0) - centroids(states[i], 0), 2);
    }
    return fit;
  } while (std::ranges::next_permutation(wanted).found);
  return {};
}

/// Names the stage of a recording that has only one. The EMG of a waking animal changes
/// from epoch to epoch, and that of a sleeping one hardly.
State only_state(const Matrix& log_powers) {
  constexpr float kMinWakeEmgChange = 0.25;  // in log power, in a quarter of the epochs
  std::vector<float> changes(log_powers.rows);
  for (Index i = 1; i < log_powers.rows; ++i) {
    changes[i] = std::abs(log_powers.row(i).back() - log_powers.row(i - 1).back());
  }
  return quantile_of(changes, 0.75) > kMinWakeEmgChange ? Wake : Nrem;
}

ClassLabels states_of_usable(const Matrix& log_powers, Random random) {
  const classical::Series series{
      classical::select_columns(log_powers, classical::independent_columns(log_powers)),
      {{0, log_powers.rows}}};
  const auto emg = averaged(log_powers, [](BandLevels levels) { return levels.emg; });
  const auto ratio =
      averaged(log_powers, [](BandLevels levels) { return levels.delta - levels.theta; });
  const ClassLabels extremes = extreme_states(log_powers);

  using Choices = std::vector<std::vector<int>>;
  for (const Choices& choices : {Choices{{Wake, Nrem, Rem}}, Choices{{Wake, Nrem}, {Nrem, Rem}}}) {
    if (series.points.empty()) break;
    std::vector<std::optional<StateFit>> fits(2 * choices.size());
    parallel_for(std::ssize(fits), [&](Index i) {
      const std::vector<int>& wanted = choices[i / 2];
      fits[i] = fit_states(log_powers, series, wanted,
                           i % 2 == 0 ? kmeans_states(emg, ratio, wanted, random) : extremes);
    });
    std::erase_if(fits, [](const auto& fit) { return !fit; });
    if (fits.empty()) continue;
    const auto unexplained = [](const auto& fit) { return fit->unexplained; };
    return std::ranges::min_element(fits, {}, unexplained)->value().states;
  }
  ClassLabels states(log_powers.rows, only_state(log_powers));
  return states;
}

}  // namespace

ClassLabels find_states(const Matrix& log_powers, Random random) {
  const std::vector<Index> usable = epochs_without_artifacts(log_powers);
  Matrix rows(std::ssize(usable), log_powers.columns);
  for (Index i = 0; i < rows.rows; ++i) std::ranges::copy(log_powers.row(usable[i]), &rows(i, 0));
  const ClassLabels found = states_of_usable(rows, random);
  ClassLabels states(log_powers.rows, kNoClass);
  for (Index i = 0; i < rows.rows; ++i) states[usable[i]] = found[i];
  return states;
}

ClassLabels kmeans_states(const std::vector<float>& emg, const std::vector<float>& delta_over_theta,
                          const std::vector<int>& wanted, Random random) {
  ClassLabels states(emg.size(), Nrem);
  if (wanted.front() == Wake) {
    const std::vector<bool> awake = classical::in_upper_cluster(emg, random.stream("wake"));
    for (std::size_t i = 0; i < emg.size(); ++i) states[i] = awake[i] ? Wake : Nrem;
  }
  if (wanted.back() != Rem) return states;
  std::vector<float> in_sleep;
  for (std::size_t i = 0; i < emg.size(); ++i) {
    if (states[i] == Nrem) in_sleep.push_back(delta_over_theta[i]);
  }
  const std::vector<bool> slow = classical::in_upper_cluster(in_sleep, random.stream("rem"));
  for (std::size_t next = 0; int& state : states) {
    if (state == Nrem && !slow[next++]) state = Rem;
  }
  return states;
}

ClassLabels positions_in(const std::vector<int>& wanted, ClassLabels states) {
  for (int& state : states) {
    const auto found = std::ranges::find(wanted, state);
    state = found == wanted.end() ? kNoClass : static_cast<int>(found - wanted.begin());
  }
  return states;
}

}  // namespace dormouse::survey
