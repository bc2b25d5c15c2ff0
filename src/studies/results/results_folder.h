#pragma once

#include <string>
#include <vector>

#include "studies/results/provenance.h"

namespace dormouse {

/// Guards a results folder. New results are made elsewhere, and take the place of the older ones
/// only when they are complete.
class ResultsFolder {
 public:
  /// Refuses a folder that can be seen not to suit before any data is read. It writes nothing.
  ResultsFolder(Path folder, bool force);

  /// Refuses, unless forced, if the folder holds results of a task that is not among `hashes`.
  /// Adding tasks is always allowed.
  void check_replaceable(const std::vector<std::string>& hashes) const;
  /// Tells whether the folder already holds every file of this very run.
  bool holds(const Provenance& run) const;
  /// Moves everything in `staged` into the folder. `hashes` are those of all planned tasks.
  void publish(const Path& staged, Provenance run, const std::vector<std::string>& hashes) const;

 private:
  Path folder_;
  bool force_;
};

}  // namespace dormouse
