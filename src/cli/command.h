#pragma once

#include <memory>

#include "workflows/options/arguments.h"

namespace dormouse::cli {

using workflows::Argument;
using workflows::Arguments;

class Command {
 public:
  virtual ~Command() = default;
  virtual void declare(Arguments& arguments) = 0;
  virtual void run() = 0;

  std::vector<std::string> words;  ///< The command and its arguments, as they were typed.
};

using CommandPtr = std::unique_ptr<Command>;

// Each is in the file of its name, and listed in command_line.cpp.
CommandPtr make_run();
CommandPtr make_train();
CommandPtr make_audit();
CommandPtr make_features();
CommandPtr make_score();
CommandPtr make_live();
CommandPtr make_calibrate();
CommandPtr make_review();
CommandPtr make_import();
CommandPtr make_compare();
CommandPtr make_summarize();
CommandPtr make_analyze();
CommandPtr make_convert();
CommandPtr make_info();
CommandPtr make_simulate();

/// Parses the arguments and runs the command that they name. Bad usage is an InputError.
void run_command_line(int argc, const char* const* argv);

}  // namespace dormouse::cli
