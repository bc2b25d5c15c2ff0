#include "studies/scorers/outside_program.h"

#include <algorithm>

#include "core/system/platform.h"
#include "core/text.h"
#include "io/text/text_file.h"
#include "studies/runners/subprocess.h"
#include "studies/scorers/scorer.h"

namespace dormouse {
namespace {

constexpr double kDefaultTimeoutSeconds = 24 * 3600;
/// This much holds a traceback, and still fits a message.
constexpr std::size_t kShownBytes = 2000;
constexpr std::size_t kShownLines = 15;

/// Indents the last lines, and drops the control codes of progress bars and colours.
std::string last_lines(const std::string& output) {
  std::string text = as_utf8(output);
  std::ranges::replace(text, '\r', '\n');
  std::erase_if(text, [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; });
  std::vector<std::string> lines = split(text, '\n');
  std::erase_if(lines, [](const std::string& line) { return trim(line).empty(); });
  std::string shown;
  for (std::size_t i = lines.size() - std::min(lines.size(), kShownLines); i < lines.size(); ++i) {
    shown += "\n    " + lines[i];
  }
  return shown;
}

}  // namespace

OutsideProgram::OutsideProgram(Settings& settings)
    : words_(settings.texts("command")),
      timeout_seconds_(settings.number("timeout_seconds", kDefaultTimeoutSeconds, kPositive)) {
  if (words_.empty() || words_.front().empty()) {
    settings.fail("command", "must list a program and its arguments, such as [python3, mine.py]");
  }
  if (settings.has("folder")) {
    folder_ = settings.path("folder");
  } else {
    folder_ = path_from(Yaml::scalar(".", settings.origin("command")));
    settings.record("folder", Yaml::scalar(folder_.string()));
  }
  std::error_code ignored;
  if (!is_directory(folder_, ignored)) settings.fail("folder", "must be a folder that exists");
  if (settings.raw("command").is_scalar() && words_.front().find(' ') != std::string::npos &&
      !exists(folder_ / words_.front(), ignored)) {
    settings.fail("command", "runs with no shell, so list its words, such as [python3, mine.py]");
  }
}

std::vector<Path> OutsideProgram::argument_files() const {
  std::vector<Path> files;
  for (const std::string& word : words_) {
    for (const std::string& name : {word, word.substr(word.find('=') + 1)}) {
      const Path file = (folder_ / name).lexically_normal();
      std::error_code ignored;
      if (is_regular_file(file, ignored) && std::ranges::count(files, file) == 0)
        files.push_back(file);
    }
  }
  return files;
}

std::string OutsideProgram::run(const std::string& step, const Path& task) const {
  std::vector<std::string> arguments = words_;
  arguments.insert(arguments.end(), {step, task.string()});
  ProcessOutput done;
  try {
    done = run_process(
        arguments, platform::own_variables(), "Check `command`, which runs in " + folder_.string(),
        {.folder = folder_, .timeout_seconds = timeout_seconds_, .log_bytes = kShownBytes});
  } catch (const InputError& error) {
    throw ProgramFailure(error.what());
  }
  if (done.timed_out) {
    fail(step,
         fmt::format("was stopped after {:g} s. If it needs longer, raise `timeout_seconds`",
                     timeout_seconds_),
         done.out);
  }
  if (!done.succeeded) fail(step, done.ending, done.out);
  return done.out;
}

void OutsideProgram::fail(const std::string& step, const std::string& problem,
                          const std::string& output) const {
  const std::string shown = last_lines(output);
  throw ProgramFailure(
      fmt::format("`{} {}` {}. {}", join(words_, " "), step, problem,
                  shown.empty() ? "It printed nothing" : "Its output ends:" + shown));
}

}  // namespace dormouse
