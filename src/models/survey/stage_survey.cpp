#include "models/survey/stage_survey.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "classical/hmm/hmm.h"
#include "classical/kmeans.h"
#include "core/parallel.h"
#include "models/survey/band_levels.h"
#include "models/survey/substates.h"

namespace dormouse::survey {
namespace {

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
  const Matrix z = scaled_levels(log_powers);
  ClassLabels states(z.rows, kNoClass);
  const auto mark = [&](State state, double share, auto typicality) {
    const auto values = of_each_row(z, [&](auto row) { return typicality(BandLevels(row)); });
    const double wanted = std::max(share, static_cast<double>(kMinEpochsOfAState) / z.rows);
    const float threshold = quantile_of(values, std::max(0.0, 1 - wanted));
    for (Index i = 0; i < z.rows; ++i) states[i] = values[i] >= threshold ? state : states[i];
  };
  mark(Wake, kTypicalShare, [](BandLevels levels) { return levels.emg - levels.delta; });
  mark(Nrem, kTypicalShare, [](BandLevels levels) { return levels.delta - levels.emg; });
  mark(Rem, kTypicalRemShare, rem_typicality);
  return states;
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

/// Fits one state to each stage: to three if it can, and otherwise to two.
ClassLabels fit_whole_stages(const Matrix& log_powers, Random random) {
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

Index count_stages(const ClassLabels& states) {
  return std::ranges::count_if(std::array{Wake, Nrem, Rem},
                               [&](int state) { return std::ranges::count(states, state) > 0; });
}

/// Checks the fit of whole stages against one of substates, and takes the second where they differ
/// much. Where they agree the first is kept, as it is the simpler.
ClassLabels states_of_usable(const Matrix& log_powers, double epoch_seconds, Random random) {
  // In a recording this long, no stage that was found is rare enough to be swamped.
  constexpr double kAmpleSeconds = 12 * 3600;
  constexpr double kMinAgreement = 0.7;
  ClassLabels whole = fit_whole_stages(log_powers, random);
  if (log_powers.rows * epoch_seconds >= kAmpleSeconds && count_stages(whole) == StateCount)
    return whole;
  std::optional<ClassLabels> merged = stages_from_substates(log_powers, epoch_seconds, whole);
  if (!merged || count_stages(*merged) < count_stages(whole) ||
      lowest_agreement(*merged, whole, StateCount) >= kMinAgreement) {
    return whole;
  }
  return std::move(*merged);
}

}  // namespace

double lowest_agreement(const ClassLabels& a, const ClassLabels& b, Index count) {
  double lowest = 1;
  for (int state = 0; state < count; ++state) {
    double in_a = 0;
    double in_b = 0;
    double in_both = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
      if (a[i] == kNoClass || b[i] == kNoClass) continue;
      in_a += a[i] == state ? 1 : 0;
      in_b += b[i] == state ? 1 : 0;
      in_both += a[i] == state && b[i] == state ? 1 : 0;
    }
    if (in_a + in_b > 0) lowest = std::min(lowest, in_both / std::max(in_a, in_b));
  }
  return lowest;
}

ClassLabels find_states(const Matrix& log_powers, double epoch_seconds, Random random) {
  const std::vector<Index> usable = epochs_without_artifacts(log_powers);
  Matrix rows(std::ssize(usable), log_powers.columns);
  for (Index i = 0; i < rows.rows; ++i) std::ranges::copy(log_powers.row(usable[i]), &rows(i, 0));
  const ClassLabels found = states_of_usable(rows, epoch_seconds, random);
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
