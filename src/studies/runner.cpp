// Runs a study's tasks on this machine, one after another.
#include "studies/runner.h"

#include "core/error.h"
#include "core/log.h"
#include "studies/result_names.h"
#include "studies/results_folder.h"
#include "studies/study.h"

namespace dormouse {
namespace {

constexpr StoreFormat kTaskFormat{"task", 1};

/// A task is finished once its file is there.
void run_tasks(const std::vector<Task>& tasks, const ResultsFolder& folder) {
  for (std::size_t t = 0; t < tasks.size(); ++t) {
    const bool finished = std::filesystem::exists(folder.task_file(t));
    note("Task {} of {}: {}{}", t + 1, tasks.size(), tasks[t].name,
         finished ? " (finished earlier)" : "");
    if (finished) continue;
    save_store(folder.task_file(t), kTaskFormat,
               tasks[t].run(folder.new_results(), folder.checkpoints(t)));
    std::filesystem::remove_all(folder.checkpoints(t));
  }
}

}  // namespace

std::vector<std::string> planned_tasks(const Experiment& experiment) {
  return experiment.study->task_names(experiment);
}

void run_experiment(const Experiment& experiment, const Path& folder, bool force) {
  ResultsFolder results(folder, force);
  const LoadedDataset data = load_dataset(experiment.dataset, experiment.needs_emg());
  const Plan plan = experiment.study->plan(experiment, data);
  const Provenance provenance = provenance_of(experiment, data);
  if (results.holds(provenance)) return;

  results.begin(provenance);
  try {
    run_tasks(plan.tasks, results);
  } catch (const InputError&) {
    // Some bad input shows only in a task. Finished tasks are worth keeping even then.
    if (!std::filesystem::exists(results.task_file(0))) results.abandon();
    throw;
  }
  std::vector<Store> returned;
  returned.reserve(plan.tasks.size());
  for (std::size_t t = 0; t < plan.tasks.size(); ++t) {
    returned.push_back(load_store(results.task_file(t), kTaskFormat));
  }
  plan.gather(results.new_results(), returned);
  write_file(results.new_results() / kConfigFile, to_text(experiment.resolved));
  results.publish(provenance);
}

}  // namespace dormouse
