#include "core/diagnostics.h"

#include <algorithm>

#include "core/terminal.h"

namespace dormouse {
namespace {

thread_local DiagnosticScope* innermost_scope = nullptr;

}  // namespace

DiagnosticScope::DiagnosticScope(std::string recording)
    : DiagnosticScope(std::move(recording), false) {}

DiagnosticScope::DiagnosticScope(std::string recording, bool is_quiet)
    : outer_(join(this)), recording_(std::move(recording)), is_quiet_(is_quiet) {}

DiagnosticScope::DiagnosticScope(Onlooker& onlooker) : DiagnosticScope({}, false) {
  onlooker_ = &onlooker;
}

DiagnosticScope::~DiagnosticScope() { join(outer_); }

DiagnosticScope* DiagnosticScope::current() { return innermost_scope; }

DiagnosticScope* DiagnosticScope::join(DiagnosticScope* scope) {
  return std::exchange(innermost_scope, scope);
}

bool DiagnosticScope::is_thread_quiet() {
  for (const DiagnosticScope* scope = current(); scope != nullptr; scope = scope->outer_) {
    if (scope->is_quiet_) return true;
  }
  return false;
}

Onlooker* DiagnosticScope::onlooker() {
  return innermost_scope != nullptr ? innermost_scope->onlooker_ : nullptr;
}

Warnings DiagnosticScope::warnings() const {
  const std::scoped_lock lock(mutex_);
  Warnings sorted = warnings_;
  std::sort(sorted.begin(), sorted.end());
  return sorted;
}

std::vector<std::string> DiagnosticScope::lines() const {
  const std::scoped_lock lock(mutex_);
  return lines_;
}

void give_note(const std::string& text) {
  for (DiagnosticScope* scope = innermost_scope; scope != nullptr; scope = scope->outer_) {
    if (scope->is_quiet_) return;
    const std::scoped_lock lock(scope->mutex_);
    scope->lines_.push_back(text);
  }
  log_line(text);
}

void give_warning(Warning warning, bool print) {
  const std::string line = fmt::format("warning: {} [{}]", warning.message, warning.code);
  for (DiagnosticScope* scope = innermost_scope; scope != nullptr; scope = scope->outer_) {
    if (scope->is_quiet_) return;
    if (warning.recording.empty()) warning.recording = scope->recording_;
    const std::scoped_lock lock(scope->mutex_);
    if (std::ranges::count(scope->warnings_, warning) > 0) return;
    scope->warnings_.push_back(warning);
    scope->lines_.push_back(line);
  }
  if (print && DiagnosticScope::onlooker() == nullptr) log_line(line);
}

void recall_warnings(const Warnings& warnings) {
  for (const Warning& warning : warnings) give_warning(warning, false);
}

}  // namespace dormouse
