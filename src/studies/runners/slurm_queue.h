#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/matrix.h"

// Slurm's own commands.
namespace dormouse {

/// Asks the cluster how many tasks one job array may have.
Index max_array_size();

/// Runs sbatch, and returns the job's id. Refuses what Slurm refuses, in Slurm's words.
std::string submit_job(std::vector<std::string> arguments);

/// Lists this user's waiting and running jobs: `ID` for a plain job, `ID_INDEX` for an array's
/// task.
std::set<std::string> queued_jobs();

/// Returns once the job has left the queue.
void wait_for_job(const std::string& id);

}  // namespace dormouse
