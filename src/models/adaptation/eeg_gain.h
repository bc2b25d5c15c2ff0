#pragma once

#include <string>

#include "features/scaling.h"

namespace dormouse {

/// The least change of the EEG's gain that is warned of. Animals differ by more than days do.
inline constexpr double kGainWithinAnimal = 1.5;
inline constexpr double kGainBetweenAnimals = 2;

/// Warns when the EEG is `least` times off that of `reference` at its highest frequencies, or
/// further off than the balance of stages can take it as a whole. `reference_name` completes
/// "... than in".
void warn_of_eeg_gain(const FeatureLayout& layout, const Scaling& recording,
                      const std::string& name, const Scaling& reference,
                      const std::string& reference_name, double least);

}  // namespace dormouse
