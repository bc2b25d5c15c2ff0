#pragma once

#include <vector>

#include "studies/study.h"

namespace dormouse {

/// Measures one model's stored predictions: pooled, and by subject, fold, seed and condition.
Json benchmark_json(const Model& model, const LoadedDataset& data,
                    const std::vector<TaskResult>& tasks);

/// The second scorer on the same test epochs, in the stages of `model`. Null when there is none.
Json second_scorer_json(const Model& model, const LoadedDataset& data,
                        const std::vector<Trial>& trials);

}  // namespace dormouse
