#pragma once

#include <vector>

#include "report/page.h"
#include "report/results.h"
#include "studies/experiment.h"

// The larger parts of a benchmark's report.
namespace dormouse {

/// One model's tables, confusion and transition matrices, and training curves.
void add_model_section(Page& page, const ModelResults& model);

/// The labels and the predictions of `models` for the first labelled test recording.
void add_example_section(Page& page, const Experiment& experiment, const Path& folder,
                         const Results& results, const std::vector<const ModelResults*>& models);

}  // namespace dormouse
