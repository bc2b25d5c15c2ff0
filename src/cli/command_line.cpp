#include <CLI/CLI.hpp>

#include "cli/command.h"
#include "cli/output.h"
#include "core/error.h"
#include "core/text.h"
#include "core/version.h"

namespace dormouse::cli {
namespace {

struct Entry {
  const char* name;
  const char* summary;
  CommandPtr (*make)();
};

constexpr Entry kCommands[] = {
    {"score", "Score recordings with a model", make_score},
    {"review", "Label and correct a recording in the browser", make_review},
    {"train", "Train a model on a dataset", make_train},
    {"run", "Run an experiment and write its report", make_run},
    {"calibrate", "Store an animal's calibration for mixture z-scoring", make_calibrate},
    {"import", "Turn a network saved by AccuSleep into a model", make_import},
    {"compare", "Measure how well two hypnograms agree", make_compare},
    {"summarize", "Give time in stage, bouts, latencies and transitions", make_summarize},
    {"convert", "Write a hypnogram in another format", make_convert},
    {"info", "Describe a recording, hypnogram, model, calibration or preset", make_info},
    {"simulate", "Write simulated recordings with labels and a manifest", make_simulate},
};

void add_argument(CLI::App& app, const Argument& argument) {
  if (argument.value_name.empty()) {
    app.add_flag_callback(argument.name, [take = argument.take] { take({}); }, argument.help);
    return;
  }
  const auto take_all = [take = argument.take](const CLI::results_t& values) {
    for (const std::string& value : values) take(value);
    return true;
  };
  CLI::Option* option = app.add_option(argument.name, CLI::callback_t(take_all), argument.help);
  const bool positional = !argument.name.starts_with('-');
  option->required(argument.required)->type_name(positional ? "" : argument.value_name);
  if (argument.repeats) option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (argument.repeats && positional) option->expected(1, -1)->allow_extra_args();
}

void refuse_extras(const CLI::App& app, const Arguments& arguments) {
  for (const std::string& word : app.remaining()) {
    if (word == "--") continue;
    if (!word.starts_with('-')) {
      refuse("'{}' is one argument too many. See `{} --help`", word, app.get_name());
    }
    std::vector<std::string> flags;
    for (const Argument& argument : arguments.all()) {
      if (argument.name.starts_with('-')) flags.push_back(argument.name);
    }
    refuse("{} has no option {}. Did you mean {}?", app.get_name(), word,
           nearest(word.substr(0, word.find('=')), flags));
  }
}

void run_command(const Entry& entry, int argc, const char* const* argv) {
  const CommandPtr command = entry.make();
  Arguments arguments;
  command->declare(arguments);
  CLI::App app(entry.summary, std::string("dormouse ") + entry.name);
  app.allow_extras();
  app.get_formatter()->column_width(32);
  for (const Argument& argument : arguments.all()) add_argument(app, argument);
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    print(app.help());
    return;
  } catch (const CLI::ParseError& error) {
    refuse_extras(app, arguments);
    refuse("{}. See `{} --help`", error.what(), app.get_name());
  }
  refuse_extras(app, arguments);
  command->run();
}

std::string overview() {
  std::string text =
      "Trains, compares and applies sleep scorers for mice and rats.\n\n"
      "Usage: dormouse COMMAND [ARGUMENTS]\n\n";
  for (const Entry& entry : kCommands)
    text += fmt::format("  {:<11}{}\n", entry.name, entry.summary);
  return text +
         "\n`dormouse COMMAND --help` lists a command's options; --version gives the version.\n";
}

}  // namespace

void run_command_line(int argc, const char* const* argv) {
  if (argc < 2) refuse("give a command.\n\n{}", trim(overview()));
  const std::string word = argv[1];
  if (word == "--version") return print(fmt::format("dormouse {} ({})\n", version(), commit()));
  if (word == "--help" || word == "-h" || word == "help") return print(overview());
  std::vector<std::string> names;
  for (const Entry& entry : kCommands) {
    if (word == entry.name) return run_command(entry, argc - 1, argv + 1);
    names.emplace_back(entry.name);
  }
  refuse("there is no command '{}'. Did you mean '{}'? The commands are: {}", word,
         nearest(word, names), join(names));
}

}  // namespace dormouse::cli
