#pragma once

#include <optional>
#include <string>
#include <vector>

#include "storage/files.h"

namespace dormouse {

struct ProcessOutput {
  bool succeeded = false;
  std::string out;
  std::string err;
  bool timed_out = false;
  std::string ending;  ///< How it ended, such as "ended with status 1".
};

struct ProcessOptions {
  Path folder;  ///< It runs here, unless this is empty.
  /// After this long it is killed, with all that it has started.
  std::optional<double> timeout_seconds;
  /// If it is set, both streams go to `out`, and only this much of their end is kept.
  std::optional<std::size_t> log_bytes;
};

/// Runs a program from PATH with these very arguments, through no shell. Refuses one that is not
/// there, and then gives `advice`. `variables` are its whole environment, each as NAME=VALUE.
ProcessOutput run_process(std::vector<std::string> arguments, std::vector<std::string> variables,
                          const std::string& advice, const ProcessOptions& options = {});

/// Quotes any text so that a shell takes it as one word.
std::string shell_word(const std::string& text);

}  // namespace dormouse
