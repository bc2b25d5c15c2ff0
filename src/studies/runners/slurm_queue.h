#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/matrix.h"

// Slurm's own commands.
namespace dormouse {

/// The most tasks that one job array may have.
Index largest_array();

/// Runs sbatch, and returns the job's id. Refuses what Slurm refuses, in Slurm's words.
std::string submit_job(std::vector<std::string> arguments);

/// This user's jobs that wait or run: `ID` for a plain job, `ID_INDEX` for each task of an array.
std::set<std::string> queued_jobs();

/// Returns once the job has left the queue.
void wait_for_job(const std::string& id);

}  // namespace dormouse
