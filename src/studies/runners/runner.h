#pragma once

#include <functional>
#include <string>
#include <vector>

#include "studies/runners/task_store.h"

namespace dormouse {

struct RunOptions {
  Path folder;
  /// Allows results of other settings to be replaced, and other files to be in the folder.
  bool force = false;
  /// Adds the report and its figures to a folder of complete results.
  std::function<void(const Experiment&, const Path& results)> draw;
};

/// Each task's name and state. Writes nothing, and loads no data unless the folder holds tasks.
std::vector<std::pair<std::string, TaskState>> task_states(const Experiment& experiment,
                                                           const Path& folder);

/// Runs the unfinished tasks on this machine, then finishes the folder. Returns the failed tasks;
/// when all have failed it throws, and leaves no results.
std::vector<TaskFailure> run_experiment(const Experiment& experiment, const RunOptions& options);

/// The steps of that, for a cluster's jobs.
std::vector<const Task*> unfinished_tasks(const Plan& plan, const RunOptions& options);
void run_one_task(const Plan& plan, const Path& folder, const std::string& hash);
/// Tasks that are not finished count as failed.
std::vector<TaskFailure> finish_folder(const Plan& plan, const RunOptions& options);

/// Throws unless there are none: an InputError if bad input caused all of them.
void throw_if_failed(const std::vector<TaskFailure>& failures);

}  // namespace dormouse
