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

/// Lists each task's name and state. It writes nothing, and loads data only if tasks are stored.
std::vector<std::pair<std::string, TaskState>> task_states(const Experiment& experiment,
                                                           const Path& folder);

/// Runs the unfinished tasks on this machine, then finishes the folder. Returns the failed tasks;
/// when all have failed it throws, and leaves no results.
std::vector<TaskFailure> run_experiment(const Experiment& experiment, const RunOptions& options);

/// Lists the tasks that are still to run. A cluster's jobs use this and the next two functions in
/// place of `run_experiment`.
std::vector<const Task*> unfinished_tasks(const Plan& plan, const RunOptions& options);
void run_one_task(const Plan& plan, const Path& folder, const std::string& hash);
/// Writes the results and the report. Returns the failed tasks, which include any unfinished ones.
std::vector<TaskFailure> finish_folder(const Plan& plan, const RunOptions& options);

/// Throws if any task failed. It is an InputError if bad input caused every failure.
void throw_if_failed(const std::vector<TaskFailure>& failures);

}  // namespace dormouse
