// Turns are numbered, and turn N is taken by making the link N. As no link is ever removed, two
// processes cannot both take over from a dead holder.
#include "studies/results/folder_lock.h"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <ctime>
#include <thread>

#include "core/diagnostics.h"
#include "core/format.h"
#include "core/text.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

Path end_of(const Path& turn) { return turn.string() + ".over"; }

bool is_over(const Path& turn) {
  // A turn takes seconds, so one that is this old was left by a holder that died.
  constexpr std::time_t kMaxTurnSeconds = 600;
  struct stat link{};
  if (lstat(end_of(turn).c_str(), &link) == 0) return true;
  if (lstat(turn.c_str(), &link) != 0 || std::time(nullptr) - link.st_mtime > kMaxTurnSeconds) {
    return true;
  }
  std::error_code ignored;
  const auto holder = split(fs::read_symlink(turn, ignored).string(), ' ');
  if (holder.size() != 2) return true;
  const auto process = static_cast<pid_t>(parse_number(holder[1]).value_or(0));
  return holder[0] == host_name() && process > 0 && kill(process, 0) != 0 && errno == ESRCH;
}

}  // namespace

FolderLock::FolderLock(Path folder) : folder_(std::move(folder)) {
  fs::create_directories(folder_);
  // Each wait is 0.1 s, so the user is told after five seconds.
  constexpr int kWaitsBeforeNote = 50;
  const std::string holder = fmt::format("{} {}", host_name(), getpid());
  for (;; ++turn_) {
    const Path turn = folder_ / std::to_string(turn_);
    // Any other failure is a file system with no links, which clusters do not use.
    if (symlink(holder.c_str(), turn.c_str()) == 0 || errno != EEXIST) return;
    for (int waits = 0; !is_over(turn); ++waits) {
      if (waits == kWaitsBeforeNote)
        note("Waiting for another run that is writing the same results");
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  }
}

FolderLock::~FolderLock() {
  std::error_code ignored;
  fs::create_symlink("over", end_of(folder_ / std::to_string(turn_)), ignored);
}

}  // namespace dormouse
