#pragma once

// Notes and warnings. Both are printed at once, so that a user sees them during long work. A
// workflow also collects its warnings in a `DiagnosticScope`, and returns them with its result.

#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "core/format.h"
#include "core/warning.h"

namespace dormouse {

class Onlooker;

/// Collects what is said on this thread while it lives, and in the parallel loops that the thread
/// starts. Scopes nest: each passes a message on to the one around it, and the last prints it. A
/// warning that a scope holds already goes no further, so repeated work warns once.
class DiagnosticScope {
 public:
  /// `recording` is taken to be the subject of every warning that names none.
  explicit DiagnosticScope(std::string recording = {});
  /// Sends notes and progress to `onlooker`, and prints no warning.
  explicit DiagnosticScope(Onlooker& onlooker);
  ~DiagnosticScope();
  DiagnosticScope(const DiagnosticScope&) = delete;
  DiagnosticScope& operator=(const DiagnosticScope&) = delete;

  /// Makes a scope that passes nothing on, for work whose messages were given once already.
  static DiagnosticScope quiet() { return {{}, true}; }

  /// The warnings are sorted, so that their order does not depend on how threads were scheduled.
  Warnings warnings() const;
  /// The notes and warnings as they were printed.
  std::vector<std::string> lines() const;

  /// Returns this thread's innermost scope, or null.
  static DiagnosticScope* current();
  /// Makes this thread report to `scope`, and returns the scope that it reported to before.
  static DiagnosticScope* join(DiagnosticScope* scope);
  static bool is_thread_quiet();
  /// Returns who follows this thread's work, or null.
  static Onlooker* onlooker();

 private:
  DiagnosticScope(std::string recording, bool is_quiet);
  friend void give_note(const std::string& text);
  friend void give_warning(Warning warning, bool print);

  DiagnosticScope* outer_;
  Onlooker* onlooker_ = outer_ != nullptr ? outer_->onlooker_ : nullptr;
  std::string recording_;
  bool is_quiet_;
  mutable std::mutex mutex_;
  // A scope is usually declared const, and is filled from elsewhere all the same.
  mutable Warnings warnings_;
  mutable std::vector<std::string> lines_;
};

void give_note(const std::string& text);
void give_warning(Warning warning, bool print = true);
/// Adds warnings that were printed earlier to the present scopes, as when a stored value is reused.
void recall_warnings(const Warnings& warnings);

/// Tells the user what was done or assumed, where nothing is in doubt.
template <typename... Args>
void note(fmt::format_string<Args...> message, Args&&... args) {
  give_note(fmt::format(message, std::forward<Args>(args)...));
}

/// Warns of something that may make a result wrong. `code` is a literal such as "cut-off-file",
/// which a test looks up in docs/reference/warnings.md.
template <typename... Args>
void warn(const char* code, fmt::format_string<Args...> message, Args&&... args) {
  give_warning({code, fmt::format(message, std::forward<Args>(args)...)});
}

/// Warns of particular epochs of a recording.
template <typename... Args>
void warn(const char* code, std::vector<Bout> epochs, fmt::format_string<Args...> message,
          Args&&... args) {
  give_warning({code, fmt::format(message, std::forward<Args>(args)...), {}, std::move(epochs)});
}

/// Runs `work`, and puts the warnings that it gives into the `warnings` of its result.
template <typename Work>
auto with_warnings(Work work) {
  const DiagnosticScope scope;
  auto result = work();
  result.warnings = scope.warnings();
  return result;
}

}  // namespace dormouse
