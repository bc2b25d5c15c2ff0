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
  const char* example;  ///< Its arguments, which open the help.
};

constexpr Entry kCommands[] = {
    {"score", "Score recordings with a model", make_score, "day.edf --out day.tsv"},
    {"review", "Label and correct a recording in the browser", make_review,
     "day.edf --labels day.tsv"},
    {"train", "Train a model on a dataset", make_train, "lab.csv --out lab.h5"},
    {"audit", "Find the labels of a dataset that are probably wrong", make_audit,
     "lab.csv --out suspects.tsv"},
    {"run", "Run an experiment and write its report", make_run,
     "experiment.yaml --out results/first"},
    {"features", "Write a dataset's features for another program", make_features,
     "lab.csv --model logistic --out features"},
    {"calibrate", "Store what a model learns of one animal, for its other recordings",
     make_calibrate, "day1.edf --labels some.tsv --out mouse.h5"},
    {"live", "Score each epoch as it ends, for a closed-loop experiment", make_live,
     "--rate 256 --model general --calibration mouse.h5"},
    {"import", "Turn a network of AccuSleep or AccuSleePy into a model", make_import,
     "network.mat --epoch 4 --out model.h5"},
    {"compare", "Measure how well two hypnograms agree", make_compare, "mine.tsv scored.tsv"},
    {"summarize", "Give time in stage, bouts, latencies and transitions", make_summarize,
     "day.tsv --lights 07:00-19:00 --start 07:00"},
    {"analyze", "Make the tables, figures and tests of a scored cohort", make_analyze,
     "scored/dataset.yaml --out study"},
    {"convert", "Write a hypnogram in another format", make_convert,
     "day.tsv --format accusleep --out labels.mat"},
    {"info", "Describe a recording, hypnogram, model or manifest, or draft a manifest", make_info,
     "day.edf"},
    {"simulate", "Write simulated recordings with labels and a manifest", make_simulate,
     "--out mice --subjects 2 --hours 4"},
};

void add_argument(CLI::App& app, const Argument& argument) {
  if (argument.value_name.empty()) {
    app.add_flag_callback(
           argument.name, [take = argument.take] { take({}); }, argument.help)
        ->group(argument.group);
    return;
  }
  const auto take_all = [take = argument.take](const CLI::results_t& values) {
    for (const std::string& value : values) take(value);
    return true;
  };
  CLI::Option* option = app.add_option(argument.name, CLI::callback_t(take_all), argument.help);
  const bool positional = !argument.name.starts_with('-');
  option->required(argument.required)->type_name(positional ? "" : argument.value_name);
  if (!positional) option->group(argument.group);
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
  const std::string name = std::string("dormouse ") + entry.name;
  CLI::App app(fmt::format("{}. For example:\n\n  {} {}\n", entry.summary, name, entry.example),
               name);
  app.set_help_flag();  // It is added again below, so that it is listed last.
  app.allow_extras();
  app.get_formatter()->column_width(32);
  for (const Argument& argument : arguments.all()) add_argument(app, argument);
  app.set_help_flag("-h,--help", "Print this help")->group(workflows::kGeneralGroup);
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
  command->words.assign(argv, argv + argc);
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
