#include "io/text/dates.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "core/text.h"
#include "io/text/cells.h"

namespace dormouse {
namespace {

constexpr std::string_view kDateDigits = "0123456789";

/// A text, cut around its first time of day. Without one, all of it is `before`.
struct AroundTime {
  std::string_view before;
  std::string_view time;
  std::string_view after;
};

AroundTime around_time(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos || colon == 0) return {text};
  const std::size_t begin = text.find_last_not_of(kDateDigits, colon - 1) + 1;
  const std::size_t end = std::min(text.find_first_not_of("0123456789:.,", colon), text.size());
  return {text.substr(0, begin), text.substr(begin, end - begin), text.substr(end)};
}

/// The runs of digits in a text, and the month that it names.
struct DateFields {
  std::vector<std::string_view> numbers;
  int named_month = 0;  ///< From 1, or 0 if it names none.
};

DateFields date_fields(std::string_view text) {
  constexpr std::array kMonths = {"jan", "feb", "mar", "apr", "may", "jun",
                                  "jul", "aug", "sep", "oct", "nov", "dec"};
  DateFields fields;
  const std::string lower = lowercase(text);
  if (std::ranges::any_of(lower, [](char c) { return c >= 'a' && c <= 'z'; })) {
    const auto* month = std::ranges::find_if(
        kMonths, [&](const char* name) { return lower.find(name) != std::string::npos; });
    if (month != kMonths.end()) fields.named_month = static_cast<int>(month - kMonths.begin()) + 1;
  }
  for (std::size_t begin = text.find_first_of(kDateDigits); begin != std::string_view::npos;) {
    const std::size_t end = std::min(text.find_first_not_of(kDateDigits, begin), text.size());
    fields.numbers.push_back(text.substr(begin, end - begin));
    begin = text.find_first_of(kDateDigits, end);
  }
  return fields;
}

/// Reads a day or a month. It gives 0, which no date has, for more than two digits.
int day_or_month(std::string_view digits) {
  return digits.size() <= 2 ? static_cast<int>(parse_number(digits).value_or(0)) : 0;
}

std::optional<Date> written_date(std::string_view year, int month, std::string_view day) {
  constexpr int kFirstOf1900s = 69;  // Two digits stand for 1969 to 2068, as in POSIX.
  if (year.size() != 2 && year.size() != 4) return {};
  int number = static_cast<int>(parse_number(year).value_or(0));
  if (year.size() == 2) number += number >= kFirstOf1900s ? 1900 : 2000;
  const Date date{number, month, day_or_month(day)};
  return date.is_valid() ? std::optional(date) : std::nullopt;
}

DateReadings in_every_order(const std::optional<Date>& date) { return {date, date, date}; }

DateReadings readings_of(std::string_view text) {
  const auto [numbers, named_month] = date_fields(text);
  if (named_month != 0 && numbers.size() == 2) {
    const bool year_first = numbers[0].size() == 4;
    return in_every_order(
        written_date(numbers[year_first ? 0 : 1], named_month, numbers[year_first ? 1 : 0]));
  }
  if (numbers.size() == 1 && numbers[0].size() == std::string_view("20250313").size()) {
    const std::string_view all = numbers[0];
    return in_every_order(
        written_date(all.substr(0, 4), day_or_month(all.substr(4, 2)), all.substr(6)));
  }
  if (numbers.size() != 3) return {};
  const DateReadings dates = {written_date(numbers[0], day_or_month(numbers[1]), numbers[2]),
                              written_date(numbers[2], day_or_month(numbers[0]), numbers[1]),
                              written_date(numbers[2], day_or_month(numbers[1]), numbers[0])};
  if (numbers[0].size() == 4) return in_every_order(dates[DateOrder::YearFirst]);
  // The countries that write dots between the numbers put the day first.
  const bool dotted = std::ranges::count(text, '.') >= 2;
  return dotted && dates[DateOrder::DayFirst] ? DateReadings{{{}, {}, dates[DateOrder::DayFirst]}}
                                              : dates;
}

}  // namespace

bool has_reading(const DateReadings& dates) {
  return std::ranges::any_of(dates, [](const auto& date) { return date.has_value(); });
}

std::optional<Date> only_reading(const DateReadings& dates) {
  std::optional<Date> found;
  for (const auto& date : dates) {
    if (date && found && date != found) return {};
    if (date) found = date;
  }
  return found;
}

bool may_change_clocks(const Moment& moment) {
  constexpr std::array kChangeMonths = {3, 4, 9, 10, 11};
  constexpr int kFirstSunday = 3;           // 4 January 1970.
  constexpr double kMaxEpochSeconds = 300;  // The moment may be the start of the last epoch.
  constexpr double kLatestHour = 4;
  return moment.date && (moment.date->day_number() - kFirstSunday) % 7 == 0 &&
         std::ranges::count(kChangeMonths, moment.date->month) > 0 &&
         moment.clock_seconds < kLatestHour * 3600 &&
         std::fmod(moment.clock_seconds, 3600) >= 3600 - kMaxEpochSeconds;
}

bool is_placeholder_date(const Date& date) {
  // Spreadsheets and Unix count from 1900, 1904 and 1970, and EDF from 1985. In EDF's two digits,
  // 1970 comes out as 2070.
  constexpr int kFirstEdfYear = 1985;
  return date.year < kFirstEdfYear || date == Date{kFirstEdfYear, 1, 1} ||
         date == Date{2000, 1, 1} || date == Date{2070, 1, 1};
}

DateReadings dates_in(std::string_view text) {
  const auto [before, time, after] = around_time(text);
  const DateReadings dates = readings_of(before);
  if (has_reading(dates) || after.empty()) return dates;
  // The date may follow the time, or its year may, as in `Thu Mar 13 07:00:00 2025`.
  return readings_of(std::string(before) + " " + std::string(after));
}

std::optional<double> time_in(std::string_view text) {
  constexpr double kMaxHours = 1e5;  // No recording lasts eleven years.
  const auto [before, time, after] = around_time(text);
  const std::vector<std::string> fields = split(time, ':');
  if (fields.size() != 3) return {};
  auto hours = parse_number(fields[0]);
  const auto minutes = parse_number(fields[1]);
  const auto seconds = parse_decimal(fields[2]);
  if (!hours || !minutes || !seconds || *minutes >= 60 || *seconds >= 61) return {};
  const std::string half = lowercase(stripped(after));
  if (half.starts_with("am") || half.starts_with("pm")) {
    hours = std::fmod(*hours, 12) + (half.starts_with('p') ? 12 : 0);
  }
  if (const std::size_t word = before.find(" day"); word != std::string_view::npos) {
    *hours += 24 * parse_number(trim(before.substr(0, word))).value_or(0);
  }
  if (!(*hours >= 0 && *hours <= kMaxHours)) return {};
  return *hours * 3600 + *minutes * 60 + *seconds;
}

std::optional<double> clock_time_in(std::string_view text) {
  const auto seconds = time_in(text);
  return seconds ? std::optional(std::fmod(*seconds, kSecondsPerDay)) : std::nullopt;
}

std::optional<Moment> moment_in(std::string_view text) {
  const auto seconds = time_in(text);
  if (!seconds) return {};
  const auto date = only_reading(dates_in(text));
  return Moment{0, date && !is_placeholder_date(*date) ? date : std::nullopt}.after(*seconds);
}

}  // namespace dormouse
