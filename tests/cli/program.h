#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "support/support.h"

namespace dormouse::test {

struct Outcome {
  int status = 0;  ///< 128 + the signal when killed
  std::string out;
  std::string err;

  nlohmann::json json() const;
};

/// Runs the built program in a folder of its own.
class Program {
 public:
  /// `arguments` are shell words. `prefix` goes before the program, for variables or a wrapper.
  Outcome run(const std::string& arguments, const std::string& prefix = "") const;
  /// As `run`, failing the test unless the status is 0.
  Outcome succeed(const std::string& arguments) const;
  /// Whether it exits with status 2, says all of `parts` and leaves the folder as it was.
  testing::AssertionResult refuses(const std::string& arguments,
                                   const std::vector<std::string>& parts) const;
  /// Starts it, and kills it with SIGKILL once `file` exists.
  Outcome kill_once_written(const std::string& arguments, const std::string& file) const;

  double accuracy(const std::string& reference, const std::string& other) const;
  std::string read(const std::string& file) const { return file_content(folder / file); }
  bool has(const std::string& file) const { return std::filesystem::exists(folder / file); }

  /// Any other command, in the same folder.
  Outcome shell(const std::string& script) const;

  TemporaryFolder folder;
};

/// Rows of a delimited text, header included.
std::vector<std::vector<std::string>> rows_of(const std::string& text, char delimiter = '\t');

}  // namespace dormouse::test
