#pragma once

#include <optional>
#include <string>

#include "core/clock.h"
#include "core/matrix.h"

namespace dormouse {

/// A run of epochs, with the moment at which the first begins.
struct ClockSpan {
  std::string name;
  std::optional<Moment> start;
  Index epochs = 0;
};

/// Finds the epoch of `base` at which `other` starts, and warns if their clock times differ. It is
/// 0 unless the times show one way to overlap the two, and `other` then lies within `base` if
/// `must_fit`.
Index clock_offset(const ClockSpan& base, const ClockSpan& other, double epoch_seconds,
                   bool must_fit);

}  // namespace dormouse
