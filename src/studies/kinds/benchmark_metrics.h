#pragma once

#include <vector>

#include "studies/study.h"

namespace dormouse {

/// Measures one model's stored predictions: pooled, and by subject, fold, seed and condition.
Json benchmark_json(const Scorer& scorer, const LoadedDataset& data,
                    const std::vector<TaskResult>& tasks);

/// Measures the second human scorer on the same test epochs, in the stages of `scorer`. Returns
/// null when there is none.
Json second_scorer_json(const Scorer& scorer, const LoadedDataset& data,
                        const std::vector<Trial>& trials);

}  // namespace dormouse
