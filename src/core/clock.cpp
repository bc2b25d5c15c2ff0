#include "core/clock.h"

#include <charconv>
#include <chrono>
#include <cmath>

#include "core/format.h"
#include "core/text.h"

namespace dormouse {
namespace {

double within_day(double seconds) {
  return seconds - kSecondsPerDay * std::floor(seconds / kSecondsPerDay);
}

std::chrono::year_month_day calendar_day(const Date& date) {
  return {std::chrono::year(date.year), std::chrono::month(date.month), std::chrono::day(date.day)};
}

}  // namespace

std::optional<double> parse_clock_time(std::string_view text) {
  text = trim(text);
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

bool Date::is_valid() const {
  const bool in_range =
      year >= 1900 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= 31;
  return in_range && calendar_day(*this).ok();
}

std::int64_t Date::day_number() const {
  return std::chrono::sys_days(calendar_day(*this)).time_since_epoch().count();
}

std::string format_date(const Date& date) {
  return fmt::format("{:04}-{:02}-{:02}", date.year, date.month, date.day);
}

Moment Moment::after(double seconds) const {
  constexpr double kMaxDays = 1e6;  // A damaged file can claim any time.
  const double days = std::floor((clock_seconds + seconds) / kSecondsPerDay);
  Moment moved{within_day(clock_seconds + seconds)};
  if (!date || !(std::abs(days) < kMaxDays)) return moved;
  const std::chrono::year_month_day day(std::chrono::sys_days(calendar_day(*date)) +
                                        std::chrono::days(static_cast<int>(days)));
  moved.date = Date{int(day.year()), int(unsigned(day.month())), int(unsigned(day.day()))};
  return moved;
}

std::optional<Moment> parse_moment(std::string_view text) {
  constexpr std::size_t kDateLength = std::string_view("2025-03-13").size();
  text = trim(text);
  Moment midnight;
  if (text.size() > kDateLength && text[4] == '-' && text[7] == '-') {
    const auto field = [&](std::size_t first, std::size_t digits) {
      int value = 0;
      std::from_chars(text.data() + first, text.data() + first + digits, value);
      return value;
    };
    midnight.date = Date{field(0, 4), field(5, 2), field(8, 2)};
    if (!midnight.date->is_valid()) return {};
    text.remove_prefix(kDateLength + 1);
  }
  const auto seconds = parse_clock_time(text);
  return seconds ? std::optional(midnight.after(*seconds)) : std::nullopt;
}

std::string format_moment(const Moment& moment) {
  return (moment.date ? format_date(*moment.date) + " " : "") +
         format_clock_time(moment.clock_seconds);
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
