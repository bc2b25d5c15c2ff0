#include "core/system/onlooker.h"

#include <utility>

#include "core/diagnostics.h"

namespace dormouse {

void Onlooker::add_note(const std::string& line) {
  const std::scoped_lock lock(mutex_);
  notes_.push_back(line);
}

std::vector<std::string> Onlooker::take_notes() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(notes_, {});
}

void Onlooker::set_step(std::optional<Step> step) {
  const std::scoped_lock lock(mutex_);
  step_ = std::move(step);
}

std::optional<Onlooker::Step> Onlooker::step() const {
  const std::scoped_lock lock(mutex_);
  return step_;
}

void stop_if_asked() {
  const Onlooker* onlooker = DiagnosticScope::onlooker();
  // NOLINTNEXTLINE(bugprone-std-exception-baseclass): handlers of failures must let it pass
  if (onlooker != nullptr && onlooker->is_asked_to_stop()) throw Stopped();
}

}  // namespace dormouse
