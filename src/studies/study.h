#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/settings.h"
#include "io/store.h"
#include "studies/experiment.h"
#include "studies/loaded_dataset.h"

namespace dormouse {

/// Work that depends on no other task, so that tasks may run in any order and on any machine.
struct Task {
  std::string name;
  /// Writes its own files under `results`, which is laid out as the results folder, and returns
  /// whatever else the gathering step needs.
  std::function<Store(const Path& results, const Path& checkpoints)> run;
};

struct Plan {
  std::vector<Task> tasks;
  /// Writes metrics.json and metrics.csv, from the tasks' files and what each returned.
  std::function<void(const Path& results, const std::vector<Store>& returned)> gather;
};

class Study {
 public:
  virtual ~Study() = default;

  /// Those of `plan`, without any data.
  virtual std::vector<std::string> task_names(const Experiment& experiment) const = 0;
  /// Refuses, before any work, what the labels show cannot succeed. The plan refers to both
  /// arguments and to the study.
  virtual Plan plan(const Experiment& experiment, const LoadedDataset& data) const = 0;
};

/// The studies by name. Each reads its own keys from the experiment's `settings`.
using MakeStudy = std::shared_ptr<const Study> (*)(Settings& settings, const Dataset& dataset);
const std::vector<std::pair<std::string, MakeStudy>>& study_kinds();

std::shared_ptr<const Study> make_benchmark(Settings& settings, const Dataset& dataset);

}  // namespace dormouse
