#pragma once

#include <functional>

#include "core/matrix.h"

namespace dormouse {

/// Counts the CPUs that the process may use, given its affinity, its cgroup's quota, what Slurm
/// granted and OMP_NUM_THREADS.
int available_cpus();

/// Sets the threads of parallel loops. The default, 0, stands for `available_cpus()`.
void set_thread_count(int threads);
int thread_count();

/// Calls `body(i)` for each i in [0, count), on several threads and in no fixed order. Inside
/// another such loop it runs on the calling thread. Of the exceptions thrown, the lowest i's is
/// passed on.
void parallel_for(Index count, const std::function<void(Index)>& body);

/// Cuts [0, count) into consecutive blocks, and calls `body(first, length)` for each in parallel.
void parallel_blocks(Index count, Index block, const std::function<void(Index, Index)>& body);

}  // namespace dormouse
