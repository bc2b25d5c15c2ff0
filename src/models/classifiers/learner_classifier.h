#pragma once

#include "classical/learners/learners.h"
#include "models/classifiers/classifier.h"

namespace dormouse {

/// A classifier of single epochs from a learner in classical/. It reads `training.rebalance`.
ClassifierPtr classify_with(classical::LearnerPtr learner, ClassifierSetup& setup);

/// Refuses features with several frames to an epoch, which a classifier of this kind cannot take.
void check_one_frame(const FeatureLayout& layout, const std::string& kind, const Origin& origin);

/// The key `cost`, which is C.
double read_cost(Settings& settings);
/// The key `members`.
Index read_members(Settings& settings);
/// The keys `members` and `eeg_fraction`.
classical::Subspaces read_subspaces(Settings& settings);

}  // namespace dormouse
