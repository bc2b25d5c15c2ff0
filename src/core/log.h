#pragma once

#include <fmt/core.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <string>
#include <utility>

#include "core/matrix.h"

namespace dormouse {

/// Receives each finished line in place of standard error. Returns the sink that it replaces.
using LogSink = std::function<void(const std::string&)>;
LogSink set_log_sink(LogSink sink);

/// Safe to call from any thread.
void log_line(const std::string& line);

template <typename... Args>
void note(fmt::format_string<Args...> message, Args&&... args) {
  log_line(fmt::format(message, std::forward<Args>(args)...));
}

template <typename... Args>
void warn(fmt::format_string<Args...> message, Args&&... args) {
  log_line("warning: " + fmt::format(message, std::forward<Args>(args)...));
}

/// A bar with the time left, drawn only when standard error is a terminal and the work is slow.
class Progress {
 public:
  Progress(std::string label, Index total);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// Safe to call from any thread.
  void advance(Index steps = 1);

 private:
  std::string label_;
  Index total_;
  std::atomic<Index> done_ = 0;
  std::chrono::steady_clock::time_point started_;
  double next_draw_seconds_ = 0.5;
};

}  // namespace dormouse
