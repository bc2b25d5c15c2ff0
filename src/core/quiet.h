#pragma once

namespace dormouse {

/// While it lives, this thread's notes and warnings are dropped. It is for work that is repeated
/// many times on a recording whose warnings have been given once.
class QuietThread {
 public:
  QuietThread();
  ~QuietThread();
  QuietThread(const QuietThread&) = delete;
  QuietThread& operator=(const QuietThread&) = delete;
};

}  // namespace dormouse
