#pragma once

#include "classical/learners/learners.h"
#include "models/classifiers/classifier.h"

namespace dormouse {

/// Makes a classifier of single epochs from a learner in classical/. It reads `training.rebalance`.
ClassifierPtr classify_with(classical::LearnerPtr learner, ClassifierSetup& setup);

/// Refuses features with several frames to an epoch, which a classifier of this kind cannot take.
void check_one_frame(const FeatureLayout& layout, const std::string& kind, const Origin& origin);

/// Reads the key `cost`: the weight C of the loss against the penalty on the coefficients.
double read_cost(Settings& settings);
/// Reads the key `members`: the size of an ensemble.
Index read_members(Settings& settings);
/// Reads the keys `members` and `eeg_fraction`, which describe a random-subspace ensemble.
classical::Subspaces read_subspaces(Settings& settings);

}  // namespace dormouse
