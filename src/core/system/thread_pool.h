#pragma once

#include <functional>

namespace dormouse {

/// Calls `work`, which must not throw, on this thread and on up to `helpers` others at once. It
/// returns when this thread's call and every other that has begun are over, so `work` should take
/// its pieces from a queue. Several threads may call this at once.
///
/// OpenMP would not do here. Its threads hang in a process that Python has forked, clash with the
/// copy that `import torch` brings, and must all arrive before any goes on, which is slow on a busy
/// machine.
void work_together(int helpers, const std::function<void()>& work);

}  // namespace dormouse
