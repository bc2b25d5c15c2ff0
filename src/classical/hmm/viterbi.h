#pragma once

#include <span>
#include <vector>

#include "core/matrix.h"

namespace dormouse::classical {

/// Finds the path of states with the highest summed score. All scores are logarithms, and minus
/// infinity forbids. `emissions` is steps x states, `transitions` is from x to, and `start` is per
/// state.
std::vector<int> viterbi(const Matrix& emissions, std::span<const double> transitions,
                         std::span<const double> start);

}  // namespace dormouse::classical
