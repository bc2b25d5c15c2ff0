#pragma once

#include <functional>
#include <vector>

#include "config/settings.h"
#include "core/hypnogram.h"
#include "features/feature_source.h"

namespace dormouse {

/// A model's `reject` section: which epochs to leave to a person (Gao, Turek and Vitaterna 2016).
struct Rejection {
  double fraction = 0;    ///< of the automatically scored epochs, the least confident first
  double confidence = 0;  ///< the lowest that is accepted
  double rem_factor = 1;  ///< multiplies the doubt, 1 - confidence, of epochs scored as REM
  bool flag_artifacts = false;
  double artifact_power = 4;  ///< times the recording's mean EEG power
  bool flag_transitions = false;
};

Rejection parse_rejection(Settings settings);

/// Makes the rejected epochs Unscored and gives each its reason; their probabilities and confidence
/// stay. Manual labels are never rejected. `band_powers` is called only for the artifact flag.
void reject(const Rejection& rule, const std::function<FeaturesPtr()>& band_powers,
            Hypnogram& hypnogram);

}  // namespace dormouse
