#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace dormouse {

/// Follows a piece of work from another thread, for a front that has no terminal. It gets the notes
/// and the progress in place of standard error, and can stop the work. A `DiagnosticScope` ties it
/// to that work.
class Onlooker {
 public:
  struct Step {
    std::string label;
    double done = 0;  ///< A fraction.
  };

  void add_note(const std::string& line);
  /// Gives the notes that have come since the last call.
  std::vector<std::string> take_notes();

  void set_step(std::optional<Step> step);
  std::optional<Step> step() const;

  void ask_to_stop() { is_asked_to_stop_ = true; }
  bool is_asked_to_stop() const { return is_asked_to_stop_; }

 private:
  mutable std::mutex mutex_;
  std::vector<std::string> notes_;
  std::optional<Step> step_;
  std::atomic<bool> is_asked_to_stop_ = false;
};

/// Ends work that was asked to stop. It is no `std::exception`, so nothing takes it for a failure.
struct Stopped {};

/// Throws `Stopped` if this thread's onlooker asks for that. Every parallel loop calls it.
void stop_if_asked();

}  // namespace dormouse
