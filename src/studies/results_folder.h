#pragma once

#include <map>
#include <string>

#include "studies/provenance.h"

namespace dormouse {

/// Guards a results folder during a run. The run works in a hidden folder inside it, which holds
/// what is needed to resume; its results take the place of the older ones only when complete.
class ResultsFolder {
 public:
  /// Refuses what is plain before any data is read. Writes nothing.
  ResultsFolder(Path folder, bool force);

  /// Whether this very run is there already, short of its report.
  bool holds(const Provenance& run) const;
  /// Keeps the work of an earlier attempt at the same run. That of another needs `force`.
  void begin(const Provenance& run);
  /// Undoes `begin`.
  void abandon();
  /// Puts everything under `new_results` in place of the older results.
  void publish(Provenance run);

  Path new_results() const { return work_ / "results"; }
  Path task_file(std::size_t task) const;
  Path checkpoints(std::size_t task) const;

 private:
  Path folder_;
  Path work_;
  bool force_;
  Path first_made_;  ///< the outermost folder on the way to `work_` that was not there before
};

/// Writes more files, by relative name, into a published folder and lists them as ours. The report
/// goes last, as it marks the folder finished.
void add_result_files(const Path& folder, const std::map<std::string, std::string>& contents);

}  // namespace dormouse
