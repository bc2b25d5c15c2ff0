#pragma once

// Standard error, which shows messages and a progress bar.

#include <atomic>
#include <chrono>
#include <functional>
#include <string>

#include "core/matrix.h"

namespace dormouse {

/// Receives each finished line in place of standard error.
using LogSink = std::function<void(const std::string&)>;
/// Returns the sink that `sink` replaces.
LogSink set_log_sink(LogSink sink);

/// Prints a line. It is safe to call from any thread.
void log_line(const std::string& line);

/// A bar with the time left, drawn only when standard error is a terminal and the work is slow.
class Progress {
 public:
  Progress(std::string label, Index total);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// Counts steps as done. It is safe to call from any thread.
  void advance(Index steps = 1);

 private:
  std::string label_;
  Index total_;
  std::atomic<Index> done_ = 0;
  std::chrono::steady_clock::time_point started_;
  double next_draw_seconds_ = 0.5;  ///< Work that ends sooner shows no bar.
};

}  // namespace dormouse
