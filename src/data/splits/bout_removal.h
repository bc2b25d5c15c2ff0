#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/hypnogram.h"
#include "core/random.h"

// Shortens a recording until it has a chosen balance of stages (Barger et al. 2019).
namespace dormouse {

/// Shares of Wake, NREM and REM, summing to 1.
using Balance = std::array<double, 3>;
inline constexpr std::array kBalanceStages{kWake, kNrem, kRem};

/// Each stage's share may miss its target by this much.
inline constexpr double kBalanceTolerance = 0.01;
/// With fewer epochs, one epoch would be more than the tolerance.
inline constexpr Index kMinKeptEpochs = 100;
/// A REM bout that is kept keeps this much on each side, so that its transitions stay real.
inline constexpr double kSecondsBeforeRem = 8;
inline constexpr double kSecondsAfterRem = 4;

struct Shortened {
  std::vector<Bout> stretches;  ///< What is kept, in order. Empty if the balance is out of reach.
  std::string obstacle;         ///< Says why the balance is out of reach.
};

/// Keeps as much of the recording as the balance allows, to within `kBalanceTolerance`.
/// - REM bouts stay or go whole, and a kept one keeps what came just before and after it.
/// - Wake and NREM bouts stay or go whole too, but for one of each that is cut to fit.
/// - Epochs of any other stage count for nothing, and stay only next to a kept REM bout.
Shortened remove_bouts(const std::vector<Stage>& stages, double epoch_seconds,
                       const Balance& target, Random random);

}  // namespace dormouse
