#pragma once

#include <string>
#include <vector>

namespace dormouse {

struct ProcessOutput {
  bool succeeded = false;
  std::string out;
  std::string err;
};

/// Runs a program from PATH with these very arguments, through no shell. Refuses one that is not
/// there, and then gives `advice`.
ProcessOutput run_process(std::vector<std::string> arguments, const std::string& advice);

/// As one word of a shell script, whatever it holds.
std::string shell_word(const std::string& text);

}  // namespace dormouse
