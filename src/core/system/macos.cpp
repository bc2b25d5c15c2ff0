// This follows Apple's manual pages. It has been neither compiled nor run.
#ifdef __APPLE__

#include <crt_externs.h>
#include <libproc.h>
#include <mach-o/dyld.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <thread>

#include "core/system/platform.h"

namespace dormouse::platform {

int permitted_cpus() { return static_cast<int>(std::thread::hardware_concurrency()); }

std::filesystem::path own_program() {
  std::uint32_t size = 0;
  _NSGetExecutablePath(nullptr, &size);  // This only gives the size.
  std::vector<char> path(size + 1);
  _NSGetExecutablePath(path.data(), &size);
  std::error_code ignored;
  return std::filesystem::canonical(path.data(), ignored);
}

std::vector<std::string> own_variables() {
  std::vector<std::string> variables;
  for (char** entry = *_NSGetEnviron(); *entry != nullptr; ++entry) variables.emplace_back(*entry);
  return variables;
}

std::vector<pid_t> children_of(pid_t process) {
  constexpr int kMaxChildren = 4096;
  std::vector<pid_t> children(kMaxChildren);
  proc_listchildpids(process, children.data(), kMaxChildren * sizeof(pid_t));
  std::erase(children, 0);
  return children;
}

ChangeTimes change_times(const struct stat& file) { return {file.st_mtimespec, file.st_ctimespec}; }

// The allocator of macOS has no such settings.
void keep_freed_memory() {}
void share_heaps() {}

void prefer_large_pages(void* /*start*/, std::size_t /*bytes*/) {}

double log_gamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);
}

}  // namespace dormouse::platform

#endif
