#pragma once

#include <array>
#include <vector>

#include "core/matrix.h"
#include "core/random.h"
#include "core/stage.h"

/// Which of Wake, NREM and REM a recording holds, and roughly where, found with no labels.
namespace dormouse::survey {

/// These are the labels that the functions below take and return.
enum State { Wake, Nrem, Rem, StateCount };
inline constexpr std::array<Stage, StateCount> kStages{kWake, kNrem, kRem};

/// Fewer epochs than this cannot be surveyed.
inline constexpr Index kMinEpochs = 30;

/// Returns a state for each row of `broad-bands` features, or `kNoClass` for an artifact.
///
/// Clustering always finds as many states as it is asked for. So it is asked for three, then for
/// two, and an answer counts only if its states differ as stages do. Failing that, all is one
/// stage. A fit with spare states then looks for a stage that was too rare to be seen.
ClassLabels find_states(const Matrix& log_powers, double epoch_seconds, Random random);

/// SegWay's first guess: k-means parts Wake from sleep by the EMG, and then REM from NREM by delta
/// over theta. `wanted` holds NREM and one or both of the others.
ClassLabels kmeans_states(const std::vector<float>& emg, const std::vector<float>& delta_over_theta,
                          const std::vector<int>& wanted, Random random);

/// Compares two labellings on the one of `count` states where they differ most. Returns the epochs
/// that both give it, as a share of those that the more generous one gives it.
double lowest_agreement(const ClassLabels& a, const ClassLabels& b, Index count);

/// Replaces each state by its position in `wanted`, or by `kNoClass` if it is not there.
ClassLabels positions_in(const std::vector<int>& wanted, ClassLabels states);

}  // namespace dormouse::survey
