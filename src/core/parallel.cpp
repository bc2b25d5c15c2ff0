#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

#include "core/diagnostics.h"
#include "core/system/onlooker.h"
#include "core/system/platform.h"
#include "core/system/thread_pool.h"
#include "core/text.h"

namespace dormouse {
namespace {

std::atomic<int> chosen_threads = 0;
thread_local bool inside_loop = false;

}  // namespace

int available_cpus() {
  double cpus = platform::permitted_cpus();
  const auto variable = [](const char* name) {
    return parse_number(environment(name).value_or("")).value_or(0);
  };
  for (const double limit : {variable("SLURM_CPUS_PER_TASK"), variable("OMP_NUM_THREADS")}) {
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
    for (Index i = 0; i < count; ++i) {
      stop_if_asked();
      body(i);
    }
    return;
  }
  std::mutex mutex;
  std::exception_ptr failure;
  std::atomic<Index> failed_at = count;
  DiagnosticScope* const caller = DiagnosticScope::current();
  std::atomic<Index> next = 0;
  work_together(static_cast<int>(std::min<Index>(thread_count(), count)) - 1, [&] {
    inside_loop = true;
    DiagnosticScope* const own = DiagnosticScope::join(caller);
    for (Index i = next++; i < failed_at; i = next++) {
      try {
        stop_if_asked();
        body(i);
      } catch (...) {
        const std::scoped_lock lock(mutex);
        if (i < failed_at) {
          failed_at = i;
          failure = std::current_exception();
        }
      }
    }
    DiagnosticScope::join(own);
    inside_loop = false;
  });
  if (failure) std::rethrow_exception(failure);
}

void parallel_blocks(Index count, Index block, const std::function<void(Index, Index)>& body) {
  parallel_for((count + block - 1) / block,
               [&](Index i) { body(i * block, std::min(block, count - i * block)); });
}

}  // namespace dormouse
