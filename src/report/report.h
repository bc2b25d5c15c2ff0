#pragma once

#include <string>

#include "studies/experiment.h"

namespace dormouse {

/// Draws figures/*.svg and report.html from the results that `run_experiment` left in `folder`,
/// which finishes the folder. Returns the report's path.
Path write_report(const Experiment& experiment, const Path& folder);

/// Each model's pooled metrics as aligned lines of text, for the terminal.
std::string summary_table(const Path& folder);

}  // namespace dormouse
