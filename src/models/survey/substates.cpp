#include "models/survey/substates.h"

#include "classical/hmm/hmm.h"
#include "classical/kmeans.h"
#include "models/survey/band_levels.h"

namespace dormouse::survey {
namespace {

/// There is one for each stage, and two to spare.
constexpr int kSubstates = 5;
/// A substate with fewer epochs than this is too uncertain to stand for a stage.
constexpr Index kMinSubstateEpochs = 8;

/// Is high for NREM and low for active Wake.
float sleep_depth(BandLevels levels) { return levels.delta + levels.theta - 2 * levels.emg; }

/// Gives the first guess: the two ends and the two halves of `sleep_depth`, and the likeliest REM.
ClassLabels first_substates(const Matrix& log_powers) {
  // The ends are small, so that a stage of a few minutes can fill one.
  constexpr double kEndShare = 0.03;
  constexpr double kRemShare = 0.015;
  const Matrix scaled = scaled_levels(log_powers);
  const auto depth = of_each_row(scaled, [](auto row) { return sleep_depth(BandLevels(row)); });
  const auto rem = of_each_row(scaled, [](auto row) { return rem_typicality(BandLevels(row)); });
  ClassLabels substates(scaled.rows);
  for (const double share : {kEndShare, 0.5, 1 - kEndShare}) {
    const float edge = quantile_of(depth, share);
    for (Index i = 0; i < scaled.rows; ++i) substates[i] += depth[i] > edge ? 1 : 0;
  }
  const float rem_edge = quantile_of(rem, 1 - kRemShare);
  for (Index i = 0; i < scaled.rows; ++i) {
    if (rem[i] >= rem_edge) substates[i] = kSubstates - 1;
  }
  return substates;
}

ClassLabels fit_substates(const Matrix& log_powers, const classical::Series& series) {
  constexpr Index kSubstateRounds = 8;
  classical::StudentHmm hmm(kSurveyDegrees);
  hmm.start(series, first_substates(log_powers), kSubstates);
  for (Index round = 0; round < kSubstateRounds; ++round) hmm.refine(series);
  const Matrix probabilities = hmm.posteriors(series).states;
  ClassLabels substates(log_powers.rows);
  for (Index i = 0; i < log_powers.rows; ++i) substates[i] = argmax(probabilities.row(i));
  return substates;
}

ClassLabels merged_by(const std::vector<int>& stage_of, ClassLabels substates) {
  for (int& substate : substates) substate = stage_of[substate];
  return substates;
}

/// Returns the stage of each substate, or an empty list if none differs from another as NREM does
/// from Wake.
std::vector<int> stages_of(const Matrix& log_powers, const ClassLabels& substates) {
  // REM lies this far below active Wake in log EMG power, at least. Quiet Wake may not.
  constexpr double kMinRemEmgFall = 0.6;
  const Matrix centroids = classical::centroids_of(log_powers, substates, kSubstates);
  const auto levels = [&](int substate) { return BandLevels(centroids.row(substate)); };
  std::vector<int> sizeable;
  for (int substate = 0; substate < kSubstates; ++substate) {
    if (std::ranges::count(substates, substate) >= kMinSubstateEpochs) sizeable.push_back(substate);
  }
  if (sizeable.empty()) return {};
  const BandLevels wake =
      levels(std::ranges::min(sizeable, {}, [&](int s) { return sleep_depth(levels(s)); }));
  std::vector<int> asleep = sizeable;
  std::erase_if(asleep, [&](int s) { return !is_nrem(levels(s) - wake); });
  if (asleep.empty()) return {};
  const BandLevels deepest = levels(
      std::ranges::max(asleep, {}, [&](int s) { return levels(s).delta + levels(s).theta; }));

  // Drowsy Wake has the EMG of sleep, so the EEG alone decides which end a substate is nearer to.
  const auto eeg_distance = [](BandLevels step) { return std::hypot(step.delta, step.theta); };
  std::vector<int> stage_of(kSubstates, Wake);
  for (int s = 0; s < kSubstates; ++s) {
    const bool is_nearer = eeg_distance(levels(s) - deepest) < eeg_distance(levels(s) - wake);
    if (is_nearer && is_nrem(levels(s) - wake)) stage_of[s] = Nrem;
  }
  // The EMG of NREM follows posture, so REM is compared with all of NREM and not with a part.
  const Matrix means =
      classical::centroids_of(log_powers, merged_by(stage_of, substates), Nrem + 1);
  for (const int s : sizeable) {
    if (stage_of[s] == Wake && is_rem(levels(s) - BandLevels(means.row(Nrem))) &&
        levels(s).emg < wake.emg - kMinRemEmgFall) {
      stage_of[s] = Rem;
    }
  }
  return stage_of;
}

bool are_plausible_stages(const Matrix& log_powers, const ClassLabels& states) {
  std::vector<int> stages{Wake, Nrem};
  if (std::ranges::count(states, Rem) > 0) stages.push_back(Rem);
  std::vector<Index> counts(stages.size());
  for (const int state : states) ++counts[state];
  return are_plausible(stages, classical::centroids_of(log_powers, states, std::ssize(stages)),
                       counts,
                       classical::as_posteriors(states, StateCount, {{0, log_powers.rows}}).moves);
}

double mean_bout_epochs(const ClassLabels& states, int state) {
  return static_cast<double>(std::ranges::count(states, state)) /
         static_cast<double>(bouts_with(states, state).size());
}

// Spare states also find drowsy Wake and light NREM, which can pass for NREM and for REM. So a
// stage that only they find must meet stricter limits, set on one real mouse and the simulator.

/// A nap lasts, whereas drowsiness comes and goes.
bool is_convincing_nrem(const Matrix& log_powers, const ClassLabels& states, double epoch_seconds) {
  constexpr double kMinNapBoutSeconds = 36;
  constexpr double kMinNapRise = 1;  // over Wake, in the sum of log delta and log theta
  const Matrix means = classical::centroids_of(log_powers, states, StateCount);
  const BandLevels rise = BandLevels(means.row(Nrem)) - BandLevels(means.row(Wake));
  return mean_bout_epochs(states, Nrem) * epoch_seconds >= kMinNapBoutSeconds &&
         rise.delta + rise.theta >= kMinNapRise;
}

bool is_convincing_rem(const Matrix& log_powers, const ClassLabels& states, double epoch_seconds) {
  constexpr double kMinRemBoutSeconds = 18;
  constexpr double kMinRemDeltaFall = 1.1;  // below NREM, in log power
  const Matrix means = classical::centroids_of(log_powers, states, StateCount);
  return mean_bout_epochs(states, Rem) * epoch_seconds >= kMinRemBoutSeconds &&
         (BandLevels(means.row(Nrem)) - BandLevels(means.row(Rem))).delta >= kMinRemDeltaFall;
}

}  // namespace

std::optional<ClassLabels> stages_from_substates(const Matrix& log_powers, double epoch_seconds,
                                                 const ClassLabels& earlier) {
  const classical::Series series{
      classical::select_columns(log_powers, classical::independent_columns(log_powers)),
      {{0, log_powers.rows}}};
  // Fewer epochs than this cannot fix so many states, each with its own covariance.
  constexpr Index kMinEpochsForSubstates = 400;
  if (series.points.empty() || log_powers.rows < kMinEpochsForSubstates) return {};
  const ClassLabels substates = fit_substates(log_powers, series);
  const std::vector<int> stage_of = stages_of(log_powers, substates);
  if (stage_of.empty()) return {};
  ClassLabels states = merged_by(stage_of, substates);
  const auto is_new = [&](int state) {
    return std::ranges::count(states, state) > 0 && std::ranges::count(earlier, state) == 0;
  };
  if (is_new(Rem) && !is_convincing_rem(log_powers, states, epoch_seconds)) {
    // Beside known NREM it may be light NREM, so nothing is learnt. Otherwise it is quiet Wake.
    if (!is_new(Nrem)) return {};
    std::ranges::replace(states, int{Rem}, int{Wake});
  }
  if (is_new(Nrem) && !is_convincing_nrem(log_powers, states, epoch_seconds)) return {};
  if (!are_plausible_stages(log_powers, states)) return {};
  return states;
}

}  // namespace dormouse::survey
