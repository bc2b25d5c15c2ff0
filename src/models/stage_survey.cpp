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

constexpr Index kFewestOfAState = 4;

/// Natural logs of power, or differences between them.
struct Look {
  float delta;
  float theta;
  float emg;

  explicit Look(std::span<const float> row) : delta(row[0]), theta(row[1]), emg(row.back()) {}
  Look operator-(Look other) const {
    return Look(std::array{delta - other.delta, theta - other.theta, emg - other.emg});
  }
};

/// Quiet Wake too has less EMG and more delta than active Wake, but by less, and with less theta.
bool is_nrem(Look from_wake) {
  const float slow = from_wake.delta + from_wake.theta;
  return (from_wake.emg <= -0.25 && from_wake.delta >= 0.55 && slow >= 0.8) ||
         (from_wake.emg <= -0.6 && from_wake.delta >= 0.4 && slow >= 1.2);
}

/// Light NREM too has less delta than deep NREM, but by less, and with little more theta.
bool is_rem(Look from_nrem) {
  const float ratio = from_nrem.delta - from_nrem.theta;
  return from_nrem.emg <= 0.1 &&
         ((from_nrem.delta <= -0.8 && ratio <= 0.3) || (from_nrem.delta <= -0.5 && ratio <= -1.2));
}

/// The value that `share` of the epochs lie below.
float level_at(std::vector<float> values, double share) {
  return static_cast<float>(quantile(values, share, Between::Lower));
}

template <typename Value>
std::vector<float> of_each_row(const Matrix& rows, Value value) {
  std::vector<float> values(rows.rows);
  for (Index i = 0; i < rows.rows; ++i) values[i] = value(rows.row(i));
  return values;
}

/// The log of a four-epoch mean of the quantity whose log is given.
template <typename Value>
std::vector<float> averaged(const Matrix& log_powers, Value log_of) {
  const auto logs = of_each_row(log_powers, [&](auto row) { return log_of(Look(row)); });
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

/// The epochs that are not artifacts, which raise most EEG bands at once.
std::vector<Index> calm_epochs(const Matrix& log_powers) {
  constexpr float kLoud = 2;
  const Index bands = log_powers.columns - 1;
  std::vector<Index> loud_bands(log_powers.rows);
  for (Index j = 0; j < bands; ++j) {
    const float usual = level_at(of_each_row(log_powers, [j](auto row) { return row[j]; }), 0.5);
    for (Index i = 0; i < log_powers.rows; ++i) loud_bands[i] += log_powers(i, j) > usual + kLoud;
  }
  std::vector<Index> calm;
  for (Index i = 0; i < log_powers.rows; ++i) {
    if (2 * loud_bands[i] <= bands) calm.push_back(i);
  }
  return calm;
}

/// Only the most typical epochs of each stage: a start for when one is too rare for k-means to see.
ClassLabels extreme_states(const Matrix& log_powers) {
  Matrix z(log_powers.rows, 3);
  for (Index j = 0; const auto part : {&Look::delta, &Look::theta, &Look::emg}) {
    const auto values = averaged(log_powers, [&](Look look) { return look.*part; });
    const float spread = level_at(values, 0.9) - level_at(values, 0.1) + 1e-6F;
    for (Index i = 0; i < z.rows; ++i) z(i, j) = values[i] / spread;
    ++j;
  }
  ClassLabels states(z.rows, kNoClass);
  const auto mark = [&](State state, double share, auto likeness) {
    const auto values = of_each_row(z, [&](auto row) { return likeness(Look(row)); });
    const double wanted = std::max(share, static_cast<double>(kFewestOfAState) / z.rows);
    const float least = level_at(values, std::max(0.0, 1 - wanted));
    for (Index i = 0; i < z.rows; ++i) states[i] = values[i] >= least ? state : states[i];
  };
  mark(Wake, 0.1, [](Look look) { return look.emg - look.delta; });
  mark(Nrem, 0.1, [](Look look) { return look.delta - look.emg; });
  mark(Rem, 0.02, [](Look look) { return look.theta - 3 * look.delta - 4 * look.emg; });
  return states;
}

/// Whether clusters can be these stages, one for one.
bool are_plausible(const std::vector<int>& stages, const Matrix& centroids,
                   const std::vector<Index>& counts, const std::vector<double>& moves) {
  const auto at = [&](State state) { return std::ranges::find(stages, state) - stages.begin(); };
  const auto has = [&](State state) { return at(state) < std::ssize(stages); };
  const auto look = [&](State state) { return Look(centroids.row(at(state))); };
  if (std::ranges::min(counts) < kFewestOfAState) return false;
  if (has(Wake) && !is_nrem(look(Nrem) - look(Wake))) return false;
  if (!has(Rem)) return true;
  if (!is_rem(look(Rem) - look(Nrem))) return false;
  const double of_nrem = static_cast<double>(counts[at(Rem)]) / counts[at(Nrem)];
  if (!has(Wake)) return of_nrem < 0.5;
  // REM mostly ends in Wake. A common state that mostly returns to NREM is light NREM.
  const auto ends_in = [&](State state) { return moves[at(Rem) * StateCount + at(state)]; };
  return of_nrem < (ends_in(Nrem) > 2 * ends_in(Wake) + 1 ? 0.25 : 1);
}

struct Answer {
  ClassLabels states;
  /// The summed squares of delta about its mean in each state. This chooses between answers, since
  /// the likelihood also rewards a state for following the EMG as it drifts with posture.
  double unexplained = 0;
};

/// What a Student-t HMM makes of a start, if its states can be the `wanted` stages in some order.
std::optional<Answer> follow(const Matrix& log_powers, const classical::Series& series,
                             std::vector<int> wanted, const ClassLabels& start) {
  constexpr Index kRounds = 12;
  constexpr double kDegrees = 5;
  const Index count = std::ssize(wanted);
  classical::StudentHmm hmm(kDegrees);
  hmm.start(series, positions_in(wanted, start), count);
  for (Index round = 0; round < kRounds; ++round) hmm.refine(series);

  const classical::Posteriors found = hmm.posteriors(series);
  ClassLabels states(log_powers.rows);
  std::vector<Index> counts(count);
  for (Index i = 0; i < log_powers.rows; ++i) ++counts[states[i] = argmax(found.states.row(i))];
  const Matrix centroids = classical::centroids_of(log_powers, states, count);
  do {
    if (!are_plausible(wanted, centroids, counts, found.moves)) continue;
    Answer answer;
    for (Index i = 0; i < log_powers.rows; ++i) {
      answer.states.push_back(wanted[states[i]]);
      answer.unexplained += std::pow(log_powers(i, 0) - centroids(states[i], 0), 2);
    }
    return answer;
  } while (std::ranges::next_permutation(wanted).found);
  return {};
}

/// The EMG of a waking animal changes from epoch to epoch, and that of a sleeping one hardly.
State only_state(const Matrix& log_powers) {
  constexpr float kRestless = 0.25;
  std::vector<float> changes(log_powers.rows);
  for (Index i = 1; i < log_powers.rows; ++i) {
    changes[i] = std::abs(log_powers.row(i).back() - log_powers.row(i - 1).back());
  }
  return level_at(changes, 0.75) > kRestless ? Wake : Nrem;
}

ClassLabels states_of_calm(const Matrix& log_powers, Random random) {
  const classical::Series series{
      classical::select_columns(log_powers, classical::independent_columns(log_powers)),
      {{0, log_powers.rows}}};
  const auto emg = averaged(log_powers, [](Look look) { return look.emg; });
  const auto ratio = averaged(log_powers, [](Look look) { return look.delta - look.theta; });
  const ClassLabels extremes = extreme_states(log_powers);

  using Choices = std::vector<std::vector<int>>;
  for (const Choices& choices : {Choices{{Wake, Nrem, Rem}}, Choices{{Wake, Nrem}, {Nrem, Rem}}}) {
    if (series.points.empty()) break;
    std::vector<std::optional<Answer>> answers(2 * choices.size());
    parallel_for(std::ssize(answers), [&](Index i) {
      const std::vector<int>& wanted = choices[i / 2];
      answers[i] = follow(log_powers, series, wanted,
                          i % 2 == 0 ? kmeans_states(emg, ratio, wanted, random) : extremes);
    });
    std::erase_if(answers, [](const auto& answer) { return !answer; });
    if (answers.empty()) continue;
    const auto unexplained = [](const auto& answer) { return answer->unexplained; };
    return std::ranges::min_element(answers, {}, unexplained)->value().states;
  }
  ClassLabels states(log_powers.rows, only_state(log_powers));
  return states;
}

}  // namespace

ClassLabels find_states(const Matrix& log_powers, Random random) {
  const std::vector<Index> calm = calm_epochs(log_powers);
  Matrix rows(std::ssize(calm), log_powers.columns);
  for (Index i = 0; i < rows.rows; ++i) std::ranges::copy(log_powers.row(calm[i]), &rows(i, 0));
  const ClassLabels found = states_of_calm(rows, random);
  ClassLabels states(log_powers.rows, kNoClass);
  for (Index i = 0; i < rows.rows; ++i) states[calm[i]] = found[i];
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
