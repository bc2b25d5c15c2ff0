#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace dormouse {

inline constexpr double kSecondsPerDay = 86400;

/// Seconds from midnight for `HH:MM` or `HH:MM:SS`, alone or after an ISO date.
std::optional<double> parse_clock_time(std::string_view text);
/// `HH:MM:SS`, wrapped into one day.
std::string format_clock_time(double seconds);

/// When the lights are on, in seconds from midnight. It may span midnight.
struct LightPeriod {
  double on_seconds = 0;
  double off_seconds = 0;

  bool is_light(double clock_seconds) const;
};

/// From `07:00-19:00`.
std::optional<LightPeriod> parse_light_period(std::string_view text);

}  // namespace dormouse
