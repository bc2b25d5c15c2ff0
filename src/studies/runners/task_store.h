#pragma once

#include <optional>
#include <string>

#include "studies/runners/plan.h"

namespace dormouse {

inline constexpr const char* kTaskModelFile = "model.h5";

enum class TaskState { ToDo, Started, Failed, Finished };
/// Returns "to do", "started", "failed" or "finished".
std::string describe(TaskState state);

struct TaskFailure {
  std::string task;
  std::string error;
  bool bad_input = false;
};

/// The tasks of a results folder, each under its hash. A task is written under a temporary name and
/// renamed whole, so any number of processes, on any machines, may share one store.
class TaskStore {
 public:
  explicit TaskStore(const Path& results_folder);

  const Path& path() const { return path_; }
  TaskState state(const Task& task) const;
  /// Says why a task is not finished, or that it ended without storing a reason.
  TaskFailure failure(const Task& task) const;
  /// Reads the result of a task, which must be finished.
  TaskResult result(const Task& task) const;
  /// Returns the warnings that a task gave before it finished or failed.
  Warnings warnings(const Task& task) const;

  /// Trains, from a checkpoint if there is one, measures and stores. A failure is stored too.
  void run(const Plan& plan, const Task& task) const;
  void forget_failure(const Task& task) const;

 private:
  void compute(const Plan& plan, const Task& task) const;
  bool is_finished(const Task& task) const;
  Path place(const Task& task, const char* suffix = "") const {
    return path_ / (task.hash + suffix);
  }

  Path path_;
};

}  // namespace dormouse
