#pragma once

#include <stdexcept>
#include <utility>

#include "core/format.h"

namespace dormouse {

/// Something the user can mend. The message names the file, the cause and the way out, and the
/// program exits with status 2. Every other exception is a fault of ours or of the machine.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The work would load libtorch into a process that may hold another version of it.
class NeedsOwnProcess : public std::runtime_error {
 public:
  NeedsOwnProcess() : std::runtime_error("training a network needs a process of its own") {}
};

template <typename... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
  throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

/// Guards an assumption that only a bug can break.
inline void ensure(bool condition, const char* assumption) {
  if (!condition) throw std::logic_error(std::string("internal error, expected: ") + assumption);
}

}  // namespace dormouse
