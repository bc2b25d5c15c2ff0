#pragma once

#include "data/splits/split.h"

namespace dormouse {

/// Gives the Calibration role to short stretches of each animal that has Test epochs. An animal's
/// stretches depend on `random` and its name, not on the other animals.
void set_aside_calibration(Fold& fold, const std::vector<SplitRecording>& recordings,
                           const CalibrationSettings& settings, Random random);

/// Turns about `fraction` of the Training epochs into Validation.
void hold_out_validation(Fold& fold, const std::vector<SplitRecording>& recordings, double fraction,
                         Random random);

/// The epochs of one recording that have one role: a place to take stretches from.
struct EpochPool {
  const std::vector<Stage>* stages;
  std::vector<Role>* roles;
  Role role;

  bool holds(Index epoch, Stage stage) const {
    return (*roles)[epoch] == role && (*stages)[epoch] == stage;
  }
  Index count(Stage stage) const;
};

/// Lists the stages that occur in any of the pools.
Stages stages_in(const std::vector<EpochPool>& pools);
Index count_in(const std::vector<EpochPool>& pools, Stage stage);

/// Gives `role` to `count` epochs of `stage`, or as many as there are, in stretches of at most
/// `max_length` epochs. No bout gives a second stretch before each has given one.
void take_stretches(const std::vector<EpochPool>& pools, Stage stage, Index count, Index max_length,
                    Role role, Random& random);

}  // namespace dormouse
