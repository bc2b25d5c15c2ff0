#pragma once

#include <string>
#include <vector>

#include "studies/experiment.h"

namespace dormouse {

/// The tasks' names, in the order they run. Loads no data and writes nothing.
std::vector<std::string> planned_tasks(const Experiment& experiment);

/// Runs the tasks that an earlier attempt has not finished, and writes everything in the results
/// folder but the report and its figures. Without `force` it refuses a finished folder, or one with
/// other content. Older results stay until the new ones are complete; other files stay for good.
void run_experiment(const Experiment& experiment, const Path& folder, bool force);

}  // namespace dormouse
