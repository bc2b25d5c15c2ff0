#pragma once

#include <string>
#include <vector>

#include "studies/results/provenance.h"

namespace dormouse {

/// Guards a results folder. New results are made elsewhere, and take the place of the older ones
/// only when they are complete.
class ResultsFolder {
 public:
  /// Refuses what is plain before any data is read. Writes nothing.
  ResultsFolder(Path folder, bool force);

  /// Results may grow freely. Those of a task that is not among `hashes` go only with `force`.
  void check_replaceable(const std::vector<std::string>& hashes) const;
  /// Whether these very results are there, whole.
  bool holds(const Provenance& run) const;
  /// Moves everything in `staged` into the folder. `hashes` are those of all planned tasks.
  void publish(const Path& staged, Provenance run, const std::vector<std::string>& hashes) const;

 private:
  Path folder_;
  bool force_;
};

}  // namespace dormouse
