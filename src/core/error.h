#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

namespace dormouse {

/// Something the user can mend. The message names the file, the cause and the way out, and the
/// program exits with status 2. Every other exception is a fault of ours or of the machine.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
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
