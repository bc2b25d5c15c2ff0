#pragma once

#include <string>
#include <vector>

#include "core/hypnogram.h"

namespace dormouse {

/// Something that may make a result wrong. It travels with that result, so every front can show it.
struct Warning {
  /// Names the kind of problem for scripts. docs/reference/warnings.md lists every code, and a
  /// released one never changes.
  std::string code;
  std::string message;
  std::string recording;     ///< Its file or id; empty if the warning concerns no one recording.
  std::vector<Bout> epochs;  ///< Empty if it concerns no particular epochs of the recording.

  auto operator<=>(const Warning&) const = default;
};

using Warnings = std::vector<Warning>;

}  // namespace dormouse
