#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/arguments.h"
#include "core/hypnogram.h"
#include "storage/files.h"

namespace dormouse::cli {

/// Where and in which format a command writes hypnograms.
struct HypnogramFlags {
  std::string out;     ///< empty for standard output
  std::string format;  ///< empty for our own
  bool force = false;

  void declare(Arguments& arguments);
  /// A path for each of `sources`, empty for standard output. Refuses, before any work is done, one
  /// that cannot be written or that is a source or one of `other_inputs`.
  std::vector<Path> files_for(const std::vector<std::string>& sources,
                              const std::vector<std::string>& other_inputs) const;
  /// `start_seconds` is the clock time of the first epoch.
  void write(const Hypnogram& hypnogram, const Path& file,
             std::optional<double> start_seconds) const;
};

}  // namespace dormouse::cli
