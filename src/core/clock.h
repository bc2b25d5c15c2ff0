#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace dormouse {

inline constexpr double kSecondsPerDay = 86400;

/// Reads `HH:MM` or `HH:MM:SS` as seconds from midnight.
std::optional<double> parse_clock_time(std::string_view text);
/// Writes seconds from midnight as `HH:MM:SS`, wrapped into one day.
std::string format_clock_time(double seconds);

/// A day of the Gregorian calendar.
struct Date {
  int year = 0;
  int month = 0;  ///< From 1.
  int day = 0;    ///< From 1.

  /// Whether the calendar has such a day, in the years 1900 to 9999.
  bool is_valid() const;
  /// Counts days from 1 January 1970.
  std::int64_t day_number() const;
  bool operator==(const Date&) const = default;
};

/// Writes a date as `2025-03-13`.
std::string format_date(const Date& date);

/// What the lab's clock showed, with no time zone. Many formats give a time and no date.
struct Moment {
  double clock_seconds = 0;  ///< From midnight, and less than a day.
  std::optional<Date> date;

  /// Moves by `seconds`, which may be negative and may pass midnight.
  Moment after(double seconds) const;
  bool operator==(const Moment&) const = default;
};

/// Reads a clock time, alone or after an ISO date: `07:00` or `2025-03-13T07:00:00`.
std::optional<Moment> parse_moment(std::string_view text);
/// Writes `2025-03-13 07:00:00`, or the time alone.
std::string format_moment(const Moment& moment);

/// Gives the time of day of a start that may be unknown.
inline std::optional<double> clock_seconds_of(const std::optional<Moment>& start) {
  return start ? std::optional(start->clock_seconds) : std::nullopt;
}

/// When the lights are on, in seconds from midnight. It may span midnight.
struct LightPeriod {
  double on_seconds = 0;
  double off_seconds = 0;

  bool is_light(double clock_seconds) const;
};

/// Reads a light period such as `07:00-19:00`.
std::optional<LightPeriod> parse_light_period(std::string_view text);

}  // namespace dormouse
