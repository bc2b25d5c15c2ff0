#include "core/parallel.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <exception>
#include <fstream>
#include <mutex>
#include <thread>

#include "core/diagnostics.h"
#include "core/text.h"

namespace dormouse {
namespace {

std::atomic<int> chosen_threads = 0;
thread_local bool inside_loop = false;

/// Returns how many CPUs the cgroup's quota (version 2, then 1) is worth, or 0 for no limit.
double cgroup_quota() {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period)) {
    std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_quota_us") >> quota;
    std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? std::ceil(quota / period) : 0;
}

}  // namespace

int available_cpus() {
  cpu_set_t allowed;
  double cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                    ? CPU_COUNT(&allowed)
                    : static_cast<int>(std::thread::hardware_concurrency());
  const auto variable = [](const char* name) {
    return parse_number(environment(name).value_or("")).value_or(0);
  };
  for (const double limit :
       {cgroup_quota(), variable("SLURM_CPUS_PER_TASK"), variable("OMP_NUM_THREADS")}) {
    if (limit >= 1) cpus = std::min(cpus, limit);
  }
  return std::max(1, static_cast<int>(cpus));
}

void set_thread_count(int threads) { chosen_threads = threads; }

int thread_count() {
  static const int available = available_cpus();
  const int chosen = chosen_threads;
  return chosen > 0 ? chosen : available;
}

void parallel_for(Index count, const std::function<void(Index)>& body) {
  if (count <= 1 || inside_loop || thread_count() == 1) {
    for (Index i = 0; i < count; ++i) body(i);
    return;
  }
  std::mutex mutex;
  std::exception_ptr failure;
  std::atomic<Index> failed_at = count;
  DiagnosticScope* const caller = DiagnosticScope::current();
#pragma omp parallel for schedule(dynamic) num_threads(thread_count())
  for (Index i = 0; i < count; ++i) {
    if (i > failed_at) continue;
    inside_loop = true;
    DiagnosticScope* const own = DiagnosticScope::join(caller);
    try {
      body(i);
    } catch (...) {
      const std::scoped_lock lock(mutex);
      if (i < failed_at) {
        failed_at = i;
        failure = std::current_exception();
      }
    }
    DiagnosticScope::join(own);
    inside_loop = false;
  }
  if (failure) std::rethrow_exception(failure);
}

void parallel_blocks(Index count, Index block, const std::function<void(Index, Index)>& body) {
  parallel_for((count + block - 1) / block,
               [&](Index i) { body(i * block, std::min(block, count - i * block)); });
}

}  // namespace dormouse
