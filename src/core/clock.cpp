#include "core/clock.h"

#include <fmt/core.h>

#include <cmath>

#include "core/text.h"

namespace dormouse {
namespace {

double within_day(double seconds) {
  return seconds - kSecondsPerDay * std::floor(seconds / kSecondsPerDay);
}

}  // namespace

std::optional<double> parse_clock_time(std::string_view text) {
  text = trim(text);
  constexpr std::size_t kDateLength = 10;  // 2025-01-31
  if (text.size() > kDateLength && text[4] == '-' && text[7] == '-') {
    text.remove_prefix(kDateLength + 1);
  }
  const auto fields = split(text, ':');
  if (fields.size() != 2 && fields.size() != 3) return {};
  double seconds = 0;
  double field_seconds = 3600;
  for (const auto& field : fields) {
    const auto value = parse_number(field);
    if (!value || *value < 0 || *value >= 60) return {};
    seconds += *value * field_seconds;
    field_seconds /= 60;
  }
  if (seconds > kSecondsPerDay) return {};
  return seconds;
}

std::string format_clock_time(double seconds) {
  const auto whole = static_cast<int>(within_day(seconds));
  return fmt::format("{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

bool LightPeriod::is_light(double clock_seconds) const {
  if (off_seconds - on_seconds >= kSecondsPerDay) return true;
  return within_day(clock_seconds - on_seconds) < within_day(off_seconds - on_seconds);
}

std::optional<LightPeriod> parse_light_period(std::string_view text) {
  const auto ends = split(text, '-');
  if (ends.size() != 2) return {};
  const auto on = parse_clock_time(ends[0]);
  const auto off = parse_clock_time(ends[1]);
  if (!on || !off) return {};
  return LightPeriod{*on, *off};
}

}  // namespace dormouse
