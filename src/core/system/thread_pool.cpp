#include "core/system/thread_pool.h"

#include <pthread.h>

#include <condition_variable>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace dormouse {
namespace {

class ThreadPool {
 public:
  void run(int helpers, const std::function<void()>& work) {
    Job job{work, helpers};
    std::unique_lock lock(mutex_);
    start_threads(helpers);
    open_jobs_.push_back(&job);
    lock.unlock();
    for (int i = 0; i < helpers; ++i) job_opened_.notify_one();
    work();
    lock.lock();
    std::erase(open_jobs_, &job);
    helper_left_.wait(lock, [&] { return job.busy_helpers == 0; });
  }

 private:
  struct Job {
    const std::function<void()>& work;
    int places;  ///< So many more helpers may join.
    int busy_helpers = 0;
  };

  void start_threads(int wanted) {
    try {
      for (; threads_ < wanted; ++threads_) std::thread([this] { help(); }).detach();
    } catch (const std::system_error&) {
      return;  // The system allows no more, so those that there are do the work.
    }
  }

  [[noreturn]] void help() {
    std::unique_lock lock(mutex_);
    while (true) {
      job_opened_.wait(lock, [&] { return !open_jobs_.empty(); });
      Job& job = *open_jobs_.front();
      if (--job.places == 0) std::erase(open_jobs_, &job);
      ++job.busy_helpers;
      lock.unlock();
      job.work();
      lock.lock();
      std::erase(open_jobs_, &job);  // Its queue is empty.
      if (--job.busy_helpers == 0) helper_left_.notify_all();
    }
  }

  std::mutex mutex_;
  std::condition_variable job_opened_;
  std::condition_variable helper_left_;
  std::vector<Job*> open_jobs_;
  int threads_ = 0;
};

/// No pool is ever destroyed, as its threads wait in it until the process ends. A forked process
/// has none of those threads, and gets a new pool.
ThreadPool& thread_pool() {
  static ThreadPool* pool = [] {
    pthread_atfork(nullptr, nullptr, [] { pool = new ThreadPool; });
    return new ThreadPool;
  }();
  return *pool;
}

}  // namespace

void work_together(int helpers, const std::function<void()>& work) {
  helpers > 0 ? thread_pool().run(helpers, work) : work();
}

}  // namespace dormouse
