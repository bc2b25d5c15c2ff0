#pragma once

#include <string>
#include <vector>

#include "features/scaling.h"
#include "models/adaptation/animal.h"

namespace dormouse {

/// The smallest change of the EEG's amplitude that is warned of, as a factor. Animals differ from
/// each other by more than one animal does from day to day.
inline constexpr double kGainWithinAnimal = 1.5;
inline constexpr double kGainBetweenAnimals = 2;
/// Less signal than this shows only a gross change, as it often holds a single stage.
inline constexpr double kSecondsToJudgeGain = 1800;

/// Compares a recording's amplitude with a reference, each given by its centre and scale. It
/// refuses a gross mismatch, and warns from `min_eeg_factor` on. `reference_name` completes "...
/// than in".
void check_gain(const FeatureLayout& layout, const Scaling& recording, const std::string& name,
                const Scaling& reference, const std::string& reference_name, double min_eeg_factor);

/// Checks that a calibration suits a recording's gain. One that `is_from_file` may be another
/// animal's, and is held to finer limits.
void check_calibration(const FeatureSource& features, const std::string& name,
                       const Scaling& calibration, const std::string& calibration_name,
                       bool is_from_file);

/// Gives the factor, at least 1, by which the EEG of a stretch of any one stage is surely off.
double certain_gain_change(const FeatureLayout& layout, const Scaling& stretch,
                           const Scaling& reference);

/// Tells, with no warning, whether two recordings of one animal have so nearly the same gains that
/// they can be read as one. Their features must have the same layout.
bool have_same_gains(const FeatureSource& recording, const FeatureSource& other);

/// Warns when recordings that are to share a calibration differ in gain. The calibration would fall
/// halfway between them, and so pass `check_gain` for both.
void warn_of_unequal_gains(const std::vector<LabelledFeatures>& recordings);

}  // namespace dormouse
