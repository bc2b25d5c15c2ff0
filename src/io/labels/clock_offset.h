#pragma once

#include <optional>
#include <string>

#include "core/clock.h"
#include "core/matrix.h"
#include "io/text/dates.h"

namespace dormouse {

/// A run of epochs, with the moment at which the first begins.
struct ClockSpan {
  std::string name;
  std::optional<Moment> start;
  Index epochs = 0;
  DateReadings possible_dates;  ///< The readings of the start's date, if it has several.
};

struct ClockOffset {
  Index epochs = 0;
  bool by_date = false;  ///< Both sides have dates, so the offset is known and not assumed.
};

/// Finds the epoch of `base` at which `other` starts, and says so if it is not the first.
///
/// Where both have dates, those decide, and spans that do not overlap are refused. Otherwise the
/// offset is 0 unless the times of day show one way to overlap the two. If `base` is a recording,
/// one of the two must then lie within the other.
ClockOffset clock_offset(const ClockSpan& base, const ClockSpan& other, double epoch_seconds,
                         bool base_is_recording);

}  // namespace dormouse
