#include "data/joining/timeline.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "data/joining/file_lists.h"
#include "io/text/dates.h"

namespace dormouse {
namespace {

/// Most formats round a start to whole seconds, so a smaller gap or overlap is not a real one.
constexpr double kClockResolutionSeconds = 1;
/// A longer gap is a wrong date or another experiment, and would fill memory with empty epochs.
constexpr double kMaxGapDays = 30;

using Order = std::vector<std::size_t>;

/// Parts in order, with the time of each one's start in seconds from the first's.
struct Schedule {
  Order order;
  std::vector<double> starts;
};

template <typename Before>
Order sorted_by(Order order, Before before) {
  std::stable_sort(order.begin(), order.end(), before);
  return order;
}

/// Returns the seconds by which the `i`-th part starts before the previous one ends.
double overlap_at(const std::vector<TimedPart>& parts, const Schedule& schedule, std::size_t i) {
  return schedule.starts[i - 1] + parts[schedule.order[i - 1]].seconds - schedule.starts[i];
}

/// The signal runs on when the clocks are changed, so that hour is neither a gap nor an overlap.
void skip_clock_change(const std::vector<TimedPart>& parts, Schedule& schedule) {
  constexpr double kHour = 3600;
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const TimedPart& earlier = parts[schedule.order[i - 1]];
    const double overlap = overlap_at(parts, schedule, i);
    if (std::abs(std::abs(overlap) - kHour) > kClockResolutionSeconds) continue;
    bool spans_change = false;
    const double past_the_hour = std::fmod(earlier.start->clock_seconds, kHour);
    for (int hour = 1; !spans_change; ++hour) {
      const double end = hour * kHour - past_the_hour;
      if (end > earlier.seconds + kClockResolutionSeconds) break;
      spans_change = may_change_clocks(earlier.start->after(end - 1));
    }
    if (!spans_change) continue;
    warn("clock-change",
         "{}: it starts an hour {} than {} ends, which is taken for a change of summer time. The "
         "files stay consecutive, and later times of day follow the earlier clock",
         parts[schedule.order[i]].name, overlap > 0 ? "earlier" : "later", earlier.name);
    for (double& start : std::span(schedule.starts).subspan(i))
      start += std::copysign(kHour, overlap);
    return;
  }
}

Schedule by_date(const std::vector<TimedPart>& parts, const Order& by_name) {
  const auto time_of = [&](std::size_t part) {
    const Moment& start = *parts[part].start;
    return static_cast<double>(start.date->day_number()) * kSecondsPerDay + start.clock_seconds;
  };
  Schedule schedule{sorted_by(by_name, [&](auto a, auto b) { return time_of(a) < time_of(b); })};
  for (const std::size_t part : schedule.order) {
    schedule.starts.push_back(time_of(part) - time_of(schedule.order.front()));
  }
  skip_clock_change(parts, schedule);
  return schedule;
}

/// Takes each part to start on the day that brings it nearest to the end of the one before it, but
/// not before that one's start.
Schedule day_by_day(const std::vector<TimedPart>& parts, const Order& order) {
  Schedule schedule{order, {0}};
  for (std::size_t i = 1; i < order.size(); ++i) {
    const TimedPart& previous = parts[order[i - 1]];
    const double end = previous.start->clock_seconds + previous.seconds;
    double gap = std::remainder(parts[order[i]].start->clock_seconds - end, kSecondsPerDay);
    if (gap < -previous.seconds) gap += kSecondsPerDay;
    schedule.starts.push_back(schedule.starts.back() + previous.seconds + gap);
  }
  return schedule;
}

/// Without dates, the order is that of the names. The times of day overrule it only where they put
/// the parts end to end, as a file of the next day may well start earlier on the clock.
Schedule by_time_of_day(const std::vector<TimedPart>& parts, const Order& by_name) {
  const auto is_seamless = [&](const Schedule& schedule) {
    for (std::size_t i = 1; i < parts.size(); ++i) {
      if (std::abs(overlap_at(parts, schedule, i)) > kClockResolutionSeconds) return false;
    }
    return true;
  };
  Schedule named = day_by_day(parts, by_name);
  Order order = sorted_by(by_name, [&](auto a, auto b) {
    return parts[a].start->clock_seconds < parts[b].start->clock_seconds;
  });
  for (std::size_t first = 0; first < order.size() && !is_seamless(named); ++first) {
    if (Schedule timed = day_by_day(parts, order); is_seamless(timed)) return timed;
    std::rotate(order.begin(), order.begin() + 1, order.end());
  }
  return named;
}

/// Gives nothing where the start times cannot place the parts.
std::optional<Schedule> by_clock(const std::vector<TimedPart>& parts, const Order& by_name) {
  const auto all = [&](auto test) { return std::ranges::all_of(parts, test); };
  if (!all([](const TimedPart& part) { return part.start.has_value(); })) return {};
  if (all([](const TimedPart& part) { return part.start->date.has_value(); })) {
    return by_date(parts, by_name);
  }
  // A program that cuts a recording up often copies one header into every piece.
  const double first = parts.front().start->clock_seconds;
  if (all([&](const TimedPart& part) { return part.start->clock_seconds == first; })) return {};
  return by_time_of_day(parts, by_name);
}

void check_neighbours(const TimedPart& earlier, const TimedPart& later, double overlap) {
  if (overlap > kClockResolutionSeconds + earlier.slack_seconds) {
    refuse(
        "{} and {} overlap by {:g} s: the first runs from {} to {}, and the second starts at {}. "
        "Join only consecutive files of one animal",
        earlier.name, later.name, std::min(overlap, later.seconds), format_moment(*earlier.start),
        format_moment(earlier.start->after(earlier.seconds)), format_moment(*later.start));
  }
  if (-overlap > kMaxGapDays * kSecondsPerDay) {
    refuse("{} starts {:.0f} days after {} ends. Check their dates, or take them one by one",
           later.name, -overlap / kSecondsPerDay, earlier.name);
  }
}

void report_order_by_name(const std::vector<TimedPart>& parts, const Order& order) {
  const std::string& first = parts[order.front()].name;
  const std::string& last = parts[order.back()].name;
  const auto is_whole_days = [&](std::size_t part) {
    return std::abs(std::remainder(parts[part].seconds, kSecondsPerDay)) <= kClockResolutionSeconds;
  };
  const auto timed =
      std::ranges::count_if(parts, [](const auto& part) { return part.start.has_value(); });
  const bool consistent =
      timed == std::ssize(parts) && std::all_of(order.begin(), order.end() - 1, is_whole_days);
  if (timed == 0 || consistent) {
    note("{} files are joined in the order of their names, from {} to {}", parts.size(), first,
         last);
    return;
  }
  warn("assumed-order",
       "{} to {}: {}, so they are joined in the order of their names, with no gaps. If time passed "
       "between them, take them one by one",
       first, last,
       timed < std::ssize(parts) ? "only some of these files have a start time"
                                 : "these files all have the same start time, and no date");
}

}  // namespace

Timeline lay_out_parts(const std::vector<TimedPart>& parts) {
  Order by_name(parts.size());
  std::iota(by_name.begin(), by_name.end(), 0);
  by_name = sorted_by(by_name,
                      [&](auto a, auto b) { return comes_before(parts[a].name, parts[b].name); });
  const std::optional<Schedule> schedule = by_clock(parts, by_name);
  if (!schedule) report_order_by_name(parts, by_name);

  Timeline timeline{.order = schedule ? schedule->order : by_name,
                    .onsets = std::vector<double>(parts.size()),
                    .by_clock = schedule.has_value()};
  timeline.start = parts[timeline.order.front()].start;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::size_t part = timeline.order[i];
    if (schedule && i > 0) {
      check_neighbours(parts[timeline.order[i - 1]], parts[part], overlap_at(parts, *schedule, i));
      // The gap is measured from the first start, so that small errors cannot add up.
      const double gap = schedule->starts[i] - timeline.seconds;
      const bool cuts_short = gap < 0 && parts[timeline.order[i - 1]].slack_seconds > 0;
      if (gap > kClockResolutionSeconds - 1e-6 || cuts_short) timeline.seconds += gap;
    }
    timeline.onsets[part] = timeline.seconds;
    timeline.seconds += parts[part].seconds;
  }
  return timeline;
}

}  // namespace dormouse
