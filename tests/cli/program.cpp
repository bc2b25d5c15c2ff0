#include "program.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <nlohmann/json.hpp>
#include <set>

#include "core/error.h"
#include "core/system/platform.h"
#include "core/text.h"

namespace dormouse::test {
namespace {

namespace fs = std::filesystem;

std::string program_path() {
  return "'" + (platform::own_program().parent_path() / "dormouse").string() + "'";
}

std::set<fs::path> files_in(const fs::path& folder) {
  return {fs::recursive_directory_iterator(folder), fs::recursive_directory_iterator()};
}

}  // namespace

nlohmann::json Outcome::json() const { return nlohmann::json::parse(out); }

Outcome Program::shell(const std::string& script) const {
  const TemporaryFolder streams;
  std::string name = "sh";
  std::string flag = "-c";
  std::string line =
      fmt::format("cd '{}' && {{ {}\n}} >'{}' 2>'{}' </dev/null", folder.path().string(), script,
                  (streams / "out").string(), (streams / "err").string());
  const std::array<char*, 4> words = {name.data(), flag.data(), line.data(), nullptr};
  pid_t child = 0;
  int status = 0;
  ensure(posix_spawnp(&child, "sh", nullptr, nullptr, words.data(), environ) == 0 &&
             waitpid(child, &status, 0) == child,
         "a shell");
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          file_content(streams / "out"), file_content(streams / "err")};
}

Outcome Program::run(const std::string& arguments, const std::string& prefix) const {
  return shell(prefix + " " + program_path() + " " + arguments);
}

Outcome Program::succeed(const std::string& arguments) const {
  Outcome outcome = run(arguments);
  EXPECT_EQ(outcome.status, 0) << "dormouse " << arguments << "\n" << outcome.err;
  return outcome;
}

testing::AssertionResult Program::refuses(const std::string& arguments,
                                          const std::vector<std::string>& parts) const {
  const auto before = files_in(folder.path());
  const Outcome outcome = run(arguments);
  if (outcome.status != 2) {
    return testing::AssertionFailure() << "status " << outcome.status << ": " << outcome.err;
  }
  if (!outcome.out.empty() || files_in(folder.path()) != before) {
    return testing::AssertionFailure() << "it left output behind";
  }
  return mentions(outcome.err, parts);
}

Outcome Program::kill_once_written(const std::string& arguments, const std::string& file) const {
  return shell(fmt::format(
      "{} {} & pid=$!; tries=0\n"
      "while [ ! -e '{}' ] && [ $tries -lt 6000 ]; do sleep 0.01; tries=$((tries + 1)); done\n"
      "kill -KILL $pid; wait $pid",
      program_path(), arguments, file));
}

double Program::accuracy(const std::string& reference, const std::string& other) const {
  return succeed("compare --json " + reference + " " + other).json().at("accuracy");
}

std::vector<std::vector<std::string>> rows_of(const std::string& text, char delimiter) {
  std::vector<std::vector<std::string>> rows;
  for (const std::string& line : split(text, '\n')) {
    if (!line.empty()) rows.push_back(split(trim(line), delimiter));
  }
  return rows;
}

}  // namespace dormouse::test
