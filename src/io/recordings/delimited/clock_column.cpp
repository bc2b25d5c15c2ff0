#include "io/recordings/delimited/clock_column.h"

#include <cmath>

#include "core/error.h"
#include "io/text/dates.h"

namespace dormouse {
namespace {

/// Returns what stands before the time of day, which is the date if there is one.
std::string_view date_part(std::string_view text) {
  const std::size_t colon = text.find(':');
  return text.substr(0, text.substr(0, colon).find_last_not_of("0123456789") + 1);
}

/// Counts the days from one row's date to the next row's, in the reading that puts them closest.
std::optional<Index> days_between(std::string_view before, std::string_view after) {
  std::optional<Index> closest;
  for (const std::optional<Date>& from : dates_in(before)) {
    for (const std::optional<Date>& to : dates_in(after)) {
      if (!from || !to) continue;
      const Index days = to->day_number() - from->day_number();
      if (days != 0 && (!closest || std::abs(days) < std::abs(*closest))) closest = days;
    }
  }
  return closest;
}

/// Turns the clock times of consecutive rows into seconds that go on past midnight.
class RunningClock {
 public:
  /// Returns nothing for a text with no time of day.
  std::optional<double> seconds(const std::string& text) {
    if (text == previous_) return days_ * kSecondsPerDay + clock_;
    const auto clock = clock_time_in(text);
    if (!clock) return {};
    if (!previous_.empty()) {
      const bool same_date = date_part(text) == date_part(previous_);
      const bool past_midnight = *clock < clock_ - kSecondsPerDay / 2;
      const auto dated = same_date ? std::nullopt : days_between(previous_, text);
      days_ += dated.value_or(past_midnight ? 1 : 0);
    }
    previous_ = text;
    clock_ = *clock;
    return days_ * kSecondsPerDay + clock_;
  }

 private:
  std::string previous_;
  double clock_ = 0;
  Index days_ = 0;
};

}  // namespace

std::string ClockColumn::text_of(const Cells& cells) const {
  return date_column_ ? cells[*date_column_] + " " + cells[column_] : cells[column_];
}

std::optional<Moment> ClockColumn::start(bool month_first) const {
  std::string text;
  rows_.visit(0, 1, [&](const Cells& cells, Index /*line*/) { text = text_of(cells); });
  auto moment = moment_in(text);
  if (moment && !moment->date && month_first && text.find('/') != std::string::npos) {
    moment->date = dates_in(text)[MonthFirst];
  }
  return moment;
}

SampleTimes ClockColumn::times() const {
  const auto read = [this, clock = RunningClock()](Index first, std::span<double> out) mutable {
    if (first == 0) clock = RunningClock();
    auto next = out.begin();
    rows_.visit(first, std::ssize(out), [&](const Cells& cells, Index line) {
      const bool missing = is_missing(cells[column_]) || cells[column_] == "NaT";
      const auto seconds = missing ? std::optional<double>(NAN) : clock.seconds(text_of(cells));
      if (!seconds) {
        refuse("{}:{}: '{:.40}' is not a time of day. Write it as in 07:00:00.250", path_.string(),
               line, cells[column_]);
      }
      *next++ = *seconds;
    });
  };
  return {path_.string(), rows_.rows(), read};
}

}  // namespace dormouse
