#pragma once

#include <vector>

#include "io/store.h"
#include "studies/experiment.h"
#include "studies/loaded_dataset.h"

namespace dormouse {

/// Measures the predictions under `results`, and writes metrics.json and metrics.csv beside them.
/// `returned` is per task: model by model, and within each, fold by fold.
void write_benchmark_metrics(const Experiment& experiment, const LoadedDataset& data,
                             const std::vector<Fold>& folds, const std::vector<Store>& returned,
                             const Path& results);

}  // namespace dormouse
