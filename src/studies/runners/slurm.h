#pragma once

#include <string>

#include "studies/runners/runner.h"

namespace dormouse {

/// Submits job arrays for the tasks that are neither finished nor in the queue, and a job that then
/// finishes the folder. Returns that job's id, or nothing when every task is finished already.
/// The jobs run `program`, a dormouse that the nodes can reach.
std::string submit_to_slurm(const Plan& plan, const RunOptions& options, const Path& program);

}  // namespace dormouse
