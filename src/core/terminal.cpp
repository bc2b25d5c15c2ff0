#include "core/terminal.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <mutex>
#include <utility>

#include "core/diagnostics.h"
#include "core/system/onlooker.h"

namespace dormouse {
namespace {

struct Terminal {
  std::mutex mutex;
  LogSink sink;
  bool interactive = isatty(STDERR_FILENO) != 0;
  bool bar_shown = false;

  void erase_bar() {
    if (bar_shown) std::fputs("\r\033[K", stderr);
    bar_shown = false;
  }
};

Terminal& terminal() {
  static Terminal instance;
  return instance;
}

}  // namespace

LogSink set_log_sink(LogSink sink) {
  const std::scoped_lock lock(terminal().mutex);
  return std::exchange(terminal().sink, std::move(sink));
}

void log_line(const std::string& line) {
  if (Onlooker* onlooker = DiagnosticScope::onlooker()) return onlooker->add_note(line);
  const std::scoped_lock lock(terminal().mutex);
  if (terminal().sink) {
    terminal().sink(line);
    return;
  }
  terminal().erase_bar();
  std::fputs((line + "\n").c_str(), stderr);
}

Progress::Progress(std::string label, Index total)
    : label_(std::move(label)),
      total_(std::max<Index>(total, 1)),
      started_(std::chrono::steady_clock::now()) {}

Progress::~Progress() {
  if (Onlooker* onlooker = DiagnosticScope::onlooker()) onlooker->set_step({});
  const std::scoped_lock lock(terminal().mutex);
  terminal().erase_bar();
}

void Progress::advance(Index steps) {
  const Index done = std::min(done_ += steps, total_);
  stop_if_asked();
  if (done <= 0 || DiagnosticScope::is_thread_quiet()) return;
  if (Onlooker* onlooker = DiagnosticScope::onlooker())
    return onlooker->set_step({{label_, static_cast<double>(done) / total_}});
  if (!terminal().interactive) return;
  const std::scoped_lock lock(terminal().mutex);
  const double elapsed =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
  if (elapsed < next_draw_seconds_ || terminal().sink) return;
  // Drawing more often would only flicker.
  constexpr double kRedrawSeconds = 0.2;
  next_draw_seconds_ = elapsed + kRedrawSeconds;

  constexpr Index kWidth = 24;
  const auto left = static_cast<Index>(elapsed * (total_ - done) / done);
  const std::string bar = fmt::format("\r\033[K{:.36} [{:<{}}] {:3}% {}:{:02} left", label_,
                                      std::string(kWidth * done / total_, '#'), kWidth,
                                      100 * done / total_, left / 60, left % 60);
  std::fputs(bar.c_str(), stderr);
  terminal().bar_shown = true;
}

}  // namespace dormouse
