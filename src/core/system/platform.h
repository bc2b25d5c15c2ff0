#pragma once

// All that Linux and macOS do in different ways. linux.cpp and macos.cpp each define it, and
// cmake/Platform.cmake is the same for the build.

#include <sys/stat.h>
#include <sys/types.h>

#include <cstddef>
#include <ctime>
#include <filesystem>
#include <string>
#include <vector>

/// Compiles a function for AVX2 as well, where the loader can choose between the two.
#if defined(__x86_64__) && defined(__linux__)
#define DORMOUSE_ALSO_FOR_AVX2 [[gnu::target_clones("avx2", "default")]]
#else
#define DORMOUSE_ALSO_FOR_AVX2
#endif

namespace dormouse::platform {

/// Counts the CPUs that the system lets this process use.
int permitted_cpus();

std::filesystem::path own_program();
/// Lists this process's environment as NAME=VALUE.
std::vector<std::string> own_variables();
std::vector<pid_t> children_of(pid_t process);

/// When a file's content last changed, and when it or anything about it did.
struct ChangeTimes {
  std::timespec content;
  std::timespec status;
};
ChangeTimes change_times(const struct stat& file);

/// Has the allocator keep large blocks that are freed, where it would hand them back to the system.
void keep_freed_memory();
/// Has threads allocate from few heaps, so that each does not keep large blocks of its own.
void share_heaps();

/// Asks for large pages under memory that is about to be filled, which saves most of its page
/// faults.
void prefer_large_pages(void* start, std::size_t bytes);

/// The log of the gamma function. Unlike `std::lgamma`, it is safe from several threads at once.
double log_gamma(double x);

}  // namespace dormouse::platform
