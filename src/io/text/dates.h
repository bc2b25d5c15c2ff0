#pragma once

// Dates and times of day, as they stand in the cells of tables.

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

#include "core/clock.h"

namespace dormouse {

/// The orders in which countries write a date. Each is a position in `DateReadings`.
enum DateOrder : std::size_t { YearFirst, MonthFirst, DayFirst };
inline constexpr std::size_t kDateOrders = 3;

/// What a written date means in each order, where that is a day of the calendar. `03/04/2025` has
/// two readings. A date that shows its own order, such as `2025-03-04`, is the same in all three.
using DateReadings = std::array<std::optional<Date>, kDateOrders>;

bool has_reading(const DateReadings& dates);
/// Gives the date if all its readings agree.
std::optional<Date> only_reading(const DateReadings& dates);

/// Tells whether this is a date that programs write when they know none, or hide the true one.
bool is_placeholder_date(const Date& date);

/// Tells whether clocks may be changed at this moment. That is done on a Sunday in spring or
/// autumn, at a full hour in the night.
bool may_change_clocks(const Moment& moment);

/// Reads the date in a text, which may have a time of day beside it. The month may be a number or
/// an English name.
DateReadings dates_in(std::string_view text);

/// Reads the `H:MM:SS` in a text as seconds, with any AM or PM after it. An elapsed time, such as
/// `25:00:00` or `1 days 01:00:00`, may give more than a day.
std::optional<double> time_in(std::string_view text);

/// Reads that time as seconds from midnight.
std::optional<double> clock_time_in(std::string_view text);

/// Reads a time of day and the date beside it. The date is left out if it is a placeholder, or if
/// its day and month could be swapped.
std::optional<Moment> moment_in(std::string_view text);

}  // namespace dormouse
