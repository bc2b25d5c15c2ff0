#include "io/labels/clock_offset.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"

namespace dormouse {
namespace {

/// Many files round their start to a second, so starts that are this close are the same.
constexpr double kSameStartSeconds = 1;

DateReadings start_dates(const ClockSpan& span) {
  const std::optional<Date>& date = span.start->date;
  return has_reading(span.possible_dates) ? span.possible_dates : DateReadings{date, date, date};
}

/// Writes a span's start with every reading of its date.
std::string describe_start(const ClockSpan& span) {
  std::vector<std::string> dates;
  for (const std::optional<Date>& date : start_dates(span)) {
    if (date && std::ranges::count(dates, format_date(*date)) == 0) {
      dates.push_back(format_date(*date));
    }
  }
  return join(dates, " or ") + (dates.empty() ? "" : " ") +
         format_clock_time(span.start->clock_seconds);
}

/// Lays one span on another. Both must have a start.
class Aligner {
 public:
  Aligner(const ClockSpan& base, const ClockSpan& other, double epoch_seconds, bool is_recording)
      : base_(base), other_(other), epoch_seconds_(epoch_seconds), is_recording_(is_recording) {}

  /// Gives nothing if a date is missing, or is not to be trusted.
  std::optional<Index> by_date() const {
    std::vector<Reading> readings = all_readings();
    if (readings.empty()) return {};
    // A program that knows the day but not the time writes midnight. If the two could start
    // together, their times then count only where they put one within the other.
    const bool may_lack_time =
        has_midnight() && other_.epochs <= base_.epochs + 1 &&
        std::ranges::any_of(readings, [](const Reading& r) { return r.base_date == r.other_date; });
    std::erase_if(readings, [&](const Reading& reading) {
      return may_lack_time ? !lies_within(reading.seconds) : overlap(reading.seconds) == 0;
    });
    if (readings.empty()) {
      if (!may_lack_time) object_to_dates();
      return {};
    }
    std::ranges::sort(readings, {},
                      [](const Reading& r) { return std::pair(r.unusual, std::abs(r.seconds)); });
    const Reading& best = readings.front();
    const std::string start = format_moment({other_.start->clock_seconds, best.other_date});
    const std::string base_start = format_moment({base_.start->clock_seconds, best.base_date});
    if (best.unusual || std::ranges::any_of(readings, [&](const Reading& reading) {
          return !reading.unusual && reading.seconds != best.seconds;
        })) {
      warn("ambiguous-date",
           "{}: the day and the month could be swapped in a date. The labels are taken to start at "
           "{}, and {} at {}. If that is wrong, write the dates as YYYY-MM-DD",
           other_.name, start, base_.name, base_start);
    }
    if (std::abs(best.seconds) <= kSameStartSeconds) return 0;
    note(
        "{}: the labels start at {}, and {} at {}, which is {:g} s apart. They are aligned by date "
        "and time",
        other_.name, start, base_.name, base_start, std::abs(best.seconds));
    return in_epochs(best.seconds);
  }

  Index by_time_of_day() const {
    const double nearest =
        std::remainder(other_.start->clock_seconds - base_.start->clock_seconds, kSecondsPerDay);
    if (!(std::abs(nearest) > kSameStartSeconds)) {
      if (is_recording_ && lies_within(kSecondsPerDay)) warn_of_assumed_day();
      return 0;
    }
    // Without dates, it may as well start whole days earlier or later.
    std::array seconds = {-2.0, -1.0, 0.0, 1.0, 2.0};
    for (double& time : seconds) time = nearest + time * kSecondsPerDay;
    std::ranges::sort(seconds, std::ranges::greater(), [&](double time) { return overlap(time); });
    const bool fits = lies_within(seconds[0]) || overlap(seconds[0]) == base_.epochs;
    const bool safe = !has_midnight() && overlap(seconds[0]) > 2 * overlap(seconds[1]) &&
                      (fits || !is_recording_);
    warn("different-start", "{}: the labels start at {}, but {} at {}, which is {:g} s apart. {}",
         other_.name, format_clock_time(other_.start->clock_seconds), base_.name,
         format_clock_time(base_.start->clock_seconds), std::abs(safe ? seconds[0] : nearest),
         safe
             ? "They are aligned by clock time. If a clock is wrong, `dormouse convert` writes the "
               "labels without theirs"
             : "They are NOT aligned by clock time, but taken to start together. If they do not, "
               "give both a date, or give the labels the columns onset, duration and stage");
    return safe ? in_epochs(seconds[0]) : 0;
  }

 private:
  /// One way to read the two dates.
  struct Reading {
    Date base_date;
    Date other_date;
    double seconds = 0;  ///< From the start of the base to that of the other.
    /// It goes against a format's usual order, or reads two doubtful dates in different orders.
    bool unusual = false;
  };

  std::vector<Reading> all_readings() const {
    const DateReadings ours = start_dates(base_);
    const DateReadings theirs = start_dates(other_);
    const auto& [base_clock, base_usual] = *base_.start;
    const auto& [other_clock, other_usual] = *other_.start;
    std::vector<Reading> readings;
    for (std::size_t i = 0; i < kDateOrders; ++i) {
      for (std::size_t j = 0; j < kDateOrders; ++j) {
        if (!ours[i] || !theirs[j]) continue;
        const auto days = static_cast<double>(theirs[j]->day_number() - ours[i]->day_number());
        const bool unusual = (base_usual && ours[i] != base_usual) ||
                             (other_usual && theirs[j] != other_usual) ||
                             (!base_usual && !other_usual && i != j);
        readings.push_back(
            {*ours[i], *theirs[j], days * kSecondsPerDay + other_clock - base_clock, unusual});
      }
    }
    return readings;
  }

  /// Refuses dates that do not overlap. It only warns if one is a 1 January, which is where
  /// clocks that were never set and anonymized files begin.
  void object_to_dates() const {
    const auto may_be_unset = [](const ClockSpan& span) {
      return span.start->date && span.start->date->month == 1 && span.start->date->day == 1;
    };
    const std::string facts = fmt::format(
        "{}: by their dates, the labels ({:.3g} h from {}) lie outside {} ({:.3g} h from {})",
        other_.name, other_.epochs * epoch_seconds_ / 3600, describe_start(other_), base_.name,
        base_.epochs * epoch_seconds_ / 3600, describe_start(base_));
    const char* way_out =
        is_recording_
            ? "If the recording's date is wrong, give the true one with --start "
              "YYYY-MM-DDTHH:MM:SS (`start` in a manifest). If the labels' date is wrong, "
              "`dormouse convert` writes them without it"
            : "If a date is wrong, `dormouse convert` writes that file without it";
    if (!may_be_unset(base_) && !may_be_unset(other_)) {
      refuse("{}. Check that they belong together. {}", facts, way_out);
    }
    warn("different-date",
         "{}. 1 January is taken for a placeholder, so the dates are not used. {}", facts, way_out);
  }

  void warn_of_assumed_day() const {
    warn(
        "assumed-day",
        "{}: the labels start at {}, which comes on several days of {}. They are put on the first. "
        "To choose the day, give the labels dates, and the recording one with --start "
        "YYYY-MM-DDTHH:MM:SS (`start` in a manifest)",
        other_.name, describe_start(other_), base_.name);
  }

  /// Tells whether just one starts at midnight, which programs write when they know no time.
  bool has_midnight() const {
    return (base_.start->clock_seconds == 0) != (other_.start->clock_seconds == 0);
  }

  Index in_epochs(double seconds) const { return std::llround(seconds / epoch_seconds_); }

  /// Counts the epochs that the two share if the other starts `seconds` after the base.
  Index overlap(double seconds) const {
    const Index first = in_epochs(seconds);
    return std::max<Index>(
        0, std::min(base_.epochs, first + other_.epochs) - std::max<Index>(0, first));
  }

  bool lies_within(double seconds) const {
    return in_epochs(seconds) >= 0 && in_epochs(seconds) + other_.epochs <= base_.epochs + 1;
  }

  const ClockSpan& base_;
  const ClockSpan& other_;
  double epoch_seconds_;
  bool is_recording_;
};

}  // namespace

ClockOffset clock_offset(const ClockSpan& base, const ClockSpan& other, double epoch_seconds,
                         bool base_is_recording) {
  if (!base.start || !other.start || base.epochs == 0) return {};
  const Aligner aligner(base, other, epoch_seconds, base_is_recording);
  if (const auto epochs = aligner.by_date()) return {*epochs, true};
  return {aligner.by_time_of_day(), false};
}

}  // namespace dormouse
