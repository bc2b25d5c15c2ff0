#pragma once

#include <vector>

#include "nn/steps.h"

namespace dormouse::nn {

/// Rewrites convolutions so that they take fewer multiplications, for windows that start `hop` rows
/// apart. The results change only by rounding.
///
/// Where padding makes the windows' rows differ, they still share most products of one input row
/// with one tap. So those are computed once, and then added up. Other convolutions that are three
/// wide go through Winograd's transform.
std::vector<Step> with_shortcuts(std::vector<Step> steps, Index hop);

}  // namespace dormouse::nn
