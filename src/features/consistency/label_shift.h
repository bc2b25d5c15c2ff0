#pragma once

#include <optional>

#include "features/consistency/stage_signs.h"

// A shift is a number of epochs by which labels must be moved to fit the signal. It is positive if
// they must move later.
namespace dormouse {

/// Finds a shift of up to some minutes that fits the sampled epochs surely better than none does.
std::optional<Index> find_small_shift(const StageSigns& signs, const ClassLabels& labels,
                                      double epoch_seconds);

/// Finds a shift of up to a day that makes ill-fitting labels fit well. It may read a whole day of
/// the signal, so it is for labels that are known to be wrong.
std::optional<Index> find_large_shift(const Recording& recording, const ClassLabels& labels,
                                      double epoch_seconds);

}  // namespace dormouse
