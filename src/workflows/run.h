#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <vector>

#include "core/warning.h"
#include "storage/files.h"

namespace dormouse::workflows {

struct RunRequest {
  Path experiment;
  std::vector<std::string> assignments;  ///< The KEY=VALUE of `--set`.
  std::optional<std::uint64_t> seed;
  Path folder;  ///< For the results. If it is empty, they go to results/NAME.
  bool force = false;

  // Give at most one of `slurm`, `task` and `gather`. With none, the tasks run on this machine.
  bool slurm = false;   ///< Submit the missing tasks to Slurm.
  bool wait = false;    ///< With `slurm`, return only once the report is there.
  Path program;         ///< With `slurm`, the dormouse program that the jobs are to run.
  std::string task;     ///< Run only the task with this hash, as a Slurm job does.
  bool gather = false;  ///< Only write the results of the tasks that are finished.
};

struct RunResult {
  bool has_results = false;  ///< It is false after a single task, and while jobs wait in the queue.
  Path report;
  std::string metrics;  ///< The text of metrics.json.
  std::string summary;  ///< The main figures, as aligned lines of text.
  /// Set if tasks failed. The results then hold the other models, and the caller rethrows it.
  std::exception_ptr failure;
  Warnings warnings;  ///< They include those of tasks that ran earlier or elsewhere.
};

/// Runs an experiment's unfinished tasks, and writes its results and its report.
RunResult run(const RunRequest& request);

struct TaskStatus {
  std::string name;
  std::string state;  ///< "to do", "started", "failed" or "finished".
};

/// Checks an experiment and lists its tasks. It runs and writes nothing.
std::vector<TaskStatus> list_tasks(const RunRequest& request);

}  // namespace dormouse::workflows
