#include "io/labels/column_times.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "config/settings.h"
#include "core/diagnostics.h"
#include "core/order_statistics.h"
#include "core/text.h"

namespace dormouse {
namespace {

using TimeKind = ColumnTimes::Kind;

/// Reads a time such as `07:12`, with or without a date, in the unit of its last field.
std::optional<double> short_time_in(std::string cell) {
  if (std::ranges::count(cell, ':') != 1) return {};
  const std::size_t end =
      std::min(cell.find_first_not_of("0123456789", cell.find(':') + 1), cell.size());
  const auto fraction = parse_decimal("0" + cell.substr(end));
  const auto seconds = time_in(cell.substr(0, end) + ":00" + (fraction ? "" : cell.substr(end)));
  return seconds ? std::optional(*seconds / 60 + fraction.value_or(0)) : std::nullopt;
}

std::optional<double> cell_time(const std::string& cell, TimeKind kind) {
  if (kind == TimeKind::Numbers) return parse_decimal(cell);
  const auto time = kind == TimeKind::Clock ? time_in(cell) : short_time_in(cell);
  // Spreadsheets and MATLAB write midnight as the date alone.
  const bool midnight = !time && cell.find(':') == std::string::npos && has_reading(dates_in(cell));
  return midnight ? 0 : time;
}

/// Short times start again after 24 hours, or after 60 minutes.
void unwrap_short_times(std::vector<double>& values) {
  constexpr double kDayMinutes = 24 * 60;
  constexpr double kHourSeconds = 60 * 60;
  const double period = std::ranges::max(values) >= kDayMinutes ? kHourSeconds : kDayMinutes;
  for (std::size_t row = 1; row < values.size(); ++row) {
    if (values[row] >= values[row - 1]) continue;
    values[row] += period * std::ceil((values[row - 1] - values[row]) / period);
  }
}

/// Turns numbers that count days, as spreadsheets and MATLAB do, into clock times.
void read_serial_days(ColumnTimes& times) {
  constexpr double kMinSerialDay = 20'000;  // Spreadsheets give a larger number since 1955.
  constexpr double kMaxStepDays = 0.01;     // A longer step is no epoch.
  constexpr double kSpreadsheet1970 = 25'569;
  constexpr double kMatlab1970 = 719'529;
  std::vector<double>& values = times.values;
  const Index rows = std::ssize(values);
  Index long_steps = 0;
  for (Index row = 1; row < rows; ++row) long_steps += std::abs(times.step_to(row)) > kMaxStepDays;
  if (std::ranges::min(values) <= kMinSerialDay || 3 * long_steps >= std::max<Index>(1, rows - 1)) {
    return;
  }
  const double day = std::floor(values[0]);
  for (double& time : values) time = std::round((time - day) * kSecondsPerDay * 1000) / 1000;
  const double days = day - (day >= kMatlab1970 ? kMatlab1970 : kSpreadsheet1970);
  const auto date = Moment{0, Date{1970, 1, 1}}.after(days * kSecondsPerDay).date;
  constexpr int kMaxYear = 2100;  // A later date comes from another count, such as Julian days.
  if (date && date->year <= kMaxYear) times.first_date.fill(date);
  times.kind = TimeKind::Clock;
}

/// Gives each row's day in one order, counted from the first row's. It is empty if a row has none.
std::vector<Index> days_in_order(const std::vector<DateReadings>& dates, DateOrder order) {
  std::vector<Index> days;
  for (const DateReadings& date : dates) {
    if (!date[order]) return {};
    days.push_back(date[order]->day_number() - dates[0][order]->day_number());
  }
  return days;
}

Index days_travelled(const std::vector<Index>& days) {
  Index sum = 0;
  for (std::size_t row = 1; row < days.size(); ++row) sum += std::abs(days[row] - days[row - 1]);
  return sum;
}

/// Adds each row's date to its time. Of the orders of day and month that fit every row, those are
/// kept that put the rows closest together.
void add_dates(const Table& table, Index date_column, const TimeColumns& columns,
               ColumnTimes& times) {
  std::vector<DateReadings> dates(times.values.size());
  for (Index row = 0; row < std::ssize(dates); ++row) {
    dates[row] = dates_in(table.cell(row, date_column));
  }
  std::vector<Index> days;
  bool rejected_one = false;
  for (const DateOrder order : {DateOrder::YearFirst, DateOrder::MonthFirst, DateOrder::DayFirst}) {
    std::vector<Index> own = days_in_order(dates, order);
    if (own.empty()) continue;
    rejected_one = rejected_one || (!days.empty() && own != days);
    if (days.empty() || days_travelled(own) < days_travelled(days)) {
      days = own;
      times.first_date = {};
    }
    if (own == days) times.first_date[order] = dates[0][order];
  }
  if (days.empty()) {
    warn("irregular-times",
         "{}: not every row has a date in one format, so only the times are used", table.place(0));
    return;
  }
  times.wraps = false;
  // A column may repeat the day on which the recording began.
  const bool constant = days_travelled(days) == 0;
  bool passes_midnight = false;
  for (Index row = 1; row < std::ssize(days); ++row) {
    times.values[row] += static_cast<double>(days[row]) * kSecondsPerDay;
    if (constant && times.step_to(row) < -kSecondsPerDay / 2) {
      times.values[row] += std::round(-times.step_to(row) / kSecondsPerDay) * kSecondsPerDay;
    }
    passes_midnight =
        passes_midnight || (days[row] != days[row - 1] && kEpochSeconds.holds(times.step_to(row)));
  }
  const auto date = only_reading(times.first_date);
  const bool as_usual = columns.usual_order && times.first_date[*columns.usual_order];
  if (rejected_one && date && !passes_midnight && !as_usual) {
    warn("ambiguous-date",
         "{}: the day and the month could be swapped in these dates. This one is read as {}, which "
         "leaves the shorter gaps between the rows. If that is wrong, write them as YYYY-MM-DD",
         table.place(0), format_date(*date));
  }
}

/// The signal runs on when the clocks are changed, so that hour is neither a gap nor a repeat.
void remove_clock_changes(const Table& table, ColumnTimes& times) {
  for (Index row = 2; row < std::ssize(times.values); ++row) {
    const double change = times.step_to(row) - times.step_to(row - 1);
    if (std::abs(std::abs(change) - 3600) > 1 || !kEpochSeconds.holds(times.step_to(row - 1)) ||
        std::ranges::none_of(times.first_date, [&](const std::optional<Date>& date) {
          return may_change_clocks(Moment{0, date}.after(times.values[row - 1]));
        })) {
      continue;
    }
    warn("clock-change",
         "{}: the time goes {} by an hour here, which is taken for a change of summer time. The "
         "rows stay consecutive, and later times of day follow the earlier clock",
         table.place(row), change > 0 ? "forward" : "back");
    for (double& time : std::span(times.values).subspan(row)) time -= std::copysign(3600, change);
    return;
  }
}

}  // namespace

double ColumnTimes::step_to(Index row) const {
  const double step = values[row] - values[row - 1];
  return wraps ? std::remainder(step, kSecondsPerDay) : step;
}

ColumnTimes read_column_times(const Table& table, Index column, const TimeColumns& columns,
                              Index rows) {
  constexpr double kMaxValue = 1e15;  // A larger number would overflow a count of epochs.
  const bool are_onsets = columns.time_is_onset && column == columns.time;
  const std::string first = table.cell(0, column);
  // The first row may be at midnight, and then have a date alone.
  const std::string sample =
      rows > 1 && first.find(':') == std::string::npos ? table.cell(1, column) : first;
  ColumnTimes times;
  if (!are_onsets && short_time_in(sample)) times.kind = TimeKind::Short;
  if (!are_onsets && time_in(sample)) times.kind = TimeKind::Clock;
  for (Index row = 0; row < rows; ++row) {
    const auto value =
        are_onsets ? table.number(row, column) : cell_time(table.cell(row, column), times.kind);
    if (!value || std::abs(*value) > kMaxValue) {
      if (row > 0 || cell_time(sample, times.kind)) {
        warn("irregular-times", "{}: this row has no time, so the times are not used",
             table.place(row));
      }
      return {};
    }
    times.values.push_back(*value);
  }
  if (times.kind == TimeKind::Short) {
    unwrap_short_times(times.values);
  } else if (times.kind == TimeKind::Clock) {
    times.wraps = std::ranges::max(times.values) <= kSecondsPerDay;
    const auto date_column = has_reading(dates_in(first)) ? column : columns.date;
    if (date_column && times.wraps) add_dates(table, *date_column, columns, times);
  } else if (!are_onsets) {
    read_serial_days(times);
  }
  if (has_reading(times.first_date)) remove_clock_changes(table, times);
  return times;
}

std::optional<double> usual_step(std::vector<double> steps, ColumnTimes::Kind kind) {
  if (steps.empty()) return {};
  std::ranges::sort(steps);
  const double median = upper_median(steps);
  const double slack = kind == TimeKind::Numbers ? std::abs(median) / 10 : 1.001;
  const std::size_t all = steps.size();
  std::erase_if(steps, [&](double step) { return std::abs(step - median) > slack; });
  if (median <= 0 || 3 * steps.size() < 2 * all) return {};
  const auto count = static_cast<double>(steps.size());
  const double mean = std::reduce(steps.begin(), steps.end()) / count;
  const double error = (steps.back() - steps.front()) / count + 1e-9;
  for (const double per_second : {1, 2, 10, 100, 1000}) {
    const double rounded = std::round(mean * per_second) / per_second;
    if (rounded > 0 && std::abs(rounded - mean) <= error) return rounded;
  }
  return mean;
}

}  // namespace dormouse
