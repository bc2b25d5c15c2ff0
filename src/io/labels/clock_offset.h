#pragma once

#include <optional>
#include <string>

#include "core/matrix.h"

namespace dormouse {

/// A run of epochs, with the clock time of its first in seconds from midnight.
struct ClockSpan {
  std::string name;
  std::optional<double> start_seconds;
  Index epochs = 0;
};

/// The epoch of `base` at which `other` starts, with a warning if their clock times differ. It is 0
/// unless the times show one way to overlap the two, and `other` then lies within `base` if
/// `must_fit`.
Index clock_offset(const ClockSpan& base, const ClockSpan& other, double epoch_seconds,
                   bool must_fit);

}  // namespace dormouse
