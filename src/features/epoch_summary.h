#pragma once

#include "features/feature_source.h"

namespace dormouse {

/// Reduces each epoch of any features to about a dozen numbers, to which a change of gain only adds
/// a constant. Logarithms are averaged over the epoch's frames and over neighbouring columns of one
/// channel. A raw signal gives its log power in octaves.
/// `max_groups` is the most that the columns of one channel are averaged into.
FeaturesPtr epoch_summaries(const FeatureSource& features, Index max_groups = 12);

}  // namespace dormouse
