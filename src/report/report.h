#pragma once

#include <string>

#include "studies/experiment.h"

namespace dormouse {

/// Adds report.html and figures/ to a folder of complete results.
void write_report(const Experiment& experiment, const Path& folder);

/// Gives the models' main figures, and any published ones, as aligned lines for the terminal.
std::string summary_text(const Path& folder);

}  // namespace dormouse
