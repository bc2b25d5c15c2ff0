#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/clock.h"
#include "workflows/common/batch.h"

namespace dormouse::workflows {

/// Where and in which format a command puts its hypnograms.
struct HypnogramOutput {
  std::string out;     ///< A file or a folder. If it is empty, the result holds the text.
  std::string format;  ///< One of `hypnogram_formats`, or empty for our own.
  bool force = false;
  bool is_held = false;  ///< The caller takes each hypnogram as it is, and needs no text.

  /// Chooses a path for each of `sources`, which is empty where nothing is written. Before any work
  /// is done, it refuses one that cannot be written, or that is a source or one of `other_inputs`.
  std::vector<Path> files_for(const std::vector<std::string>& sources,
                              const std::vector<std::string>& other_inputs) const;
  /// Writes the result's hypnogram to `file`, or as its text. `start` is that of the first epoch.
  void deliver(HypnogramResult& result, const Path& file, const std::optional<Moment>& start) const;
};

}  // namespace dormouse::workflows
