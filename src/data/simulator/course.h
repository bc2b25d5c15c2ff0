#pragma once

#include <array>

#include "data/simulator/noise.h"
#include "data/simulator/sleep.h"

namespace dormouse::sim {

/// The pure states of the brain. At any moment the animal is in a mixture of them.
enum State { ActiveWake, QuietWake, LightNrem, DeepNrem, PreRem, TonicRem, PhasicRem, StateCount };

using PerState = std::array<double, StateCount>;

struct Moment {
  PerState shares{};    ///< they sum to 1
  double startle = 0;   ///< from 0 to 1: the movement with which an animal wakes
  double artifact = 0;  ///< 0 outside artifacts, and up to 1 within

  /// Averages a quantity that has one value for each state, weighted by the states' shares.
  double mix(const PerState& values) const;
};

/// Turns episodes into a smooth course, tick by tick. Two with the same arguments run alike, which
/// keeps the EEG and the EMG in step. `sleep` must outlive it.
class Course {
 public:
  Course(const Sleep& sleep, Random random) : sleep_(&sleep), random_(random) {}

  Moment next();

 private:
  /// The slow swings within a stage, each with unit variance.
  struct Swings {
    double activity;
    double depth;
    double phasic;
  };

  PerState shares_in(const Episode& episode, double time, const Swings& swings) const;
  PerState blended_shares(double time, const Swings& swings) const;

  const Sleep* sleep_;
  Random random_;
  Index tick_ = 0;
  std::size_t episode_ = 0;
  std::size_t artifact_ = 0;
  double sleep_pressure_ = 0.7;  ///< from 0 to 1: rises in Wake and falls in sleep
  Drift activity_{20};
  Drift depth_{10};
  Drift phasic_{3};
};

}  // namespace dormouse::sim
