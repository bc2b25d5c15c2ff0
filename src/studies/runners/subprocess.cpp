#include "studies/runners/subprocess.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <memory>
#include <system_error>
#include <thread>

#include "core/error.h"
#include "core/system/platform.h"

namespace dormouse {
namespace {

/// A file with no name. Unlike a pipe, it never makes the writer wait.
class Capture {
 public:
  Capture() {
    if (!file_) throw std::system_error(errno, std::generic_category(), "no temporary file");
  }

  int descriptor() const { return fileno(file_.get()); }

  std::string content(std::optional<std::size_t> last_bytes = {}) const {
    const std::size_t size = lseek(descriptor(), 0, SEEK_END);
    std::string text(std::min(size, last_bytes.value_or(size)), '\0');
    const auto first = static_cast<off_t>(size - text.size());
    text.resize(std::max<ssize_t>(0, pread(descriptor(), text.data(), text.size(), first)));
    return text;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{std::tmpfile(), std::fclose};
};

std::vector<char*> null_terminated(std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  pointers.reserve(texts.size() + 1);
  for (std::string& text : texts) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

/// A child stays in our process group, so that Ctrl+C reaches it. Its own children are therefore
/// found by their parent's id, after it is stopped from starting more.
void kill_with_children(pid_t process) {
  kill(process, SIGSTOP);
  for (const pid_t child : platform::children_of(process)) kill_with_children(child);
  kill(process, SIGKILL);
}

ProcessOutput wait_for(pid_t child, std::optional<double> timeout_seconds) {
  constexpr std::chrono::milliseconds kPollInterval{2};
  const auto started = std::chrono::steady_clock::now();
  ProcessOutput output;
  int status = -1;
  while (true) {
    const pid_t found = waitpid(child, &status, timeout_seconds && !output.timed_out ? WNOHANG : 0);
    if (found > 0 || (found < 0 && errno != EINTR)) break;
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;
    if (timeout_seconds && elapsed.count() > *timeout_seconds) {
      output.timed_out = true;
      kill_with_children(child);
    }
    std::this_thread::sleep_for(kPollInterval);
  }
  output.succeeded = status == 0;
  output.ending = WIFSIGNALED(status) ? fmt::format("was killed by signal {}", WTERMSIG(status))
                                      : fmt::format("ended with status {}", WEXITSTATUS(status));
  return output;
}

}  // namespace

ProcessOutput run_process(std::vector<std::string> arguments, std::vector<std::string> variables,
                          const std::string& advice, const ProcessOptions& options) {
  const std::vector<char*> words = null_terminated(arguments);
  const Capture out;
  const Capture err;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, out.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, (options.log_bytes ? out : err).descriptor(),
                                   STDERR_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  if (!options.folder.empty())
    posix_spawn_file_actions_addchdir_np(&actions, options.folder.c_str());
  pid_t child = 0;
  const int error = posix_spawnp(&child, words.front(), &actions, nullptr, words.data(),
                                 null_terminated(variables).data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    refuse("cannot run {} ({}). {}", arguments.front(), std::generic_category().message(error),
           advice);
  }
  ProcessOutput output = wait_for(child, options.timeout_seconds);
  output.out = out.content(options.log_bytes);
  output.err = err.content();
  return output;
}

std::string shell_word(const std::string& text) {
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

}  // namespace dormouse
