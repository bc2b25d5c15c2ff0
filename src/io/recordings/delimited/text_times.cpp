#include "io/recordings/delimited/text_times.h"

#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/row_times.h"
#include "io/recordings/delimited/clock_column.h"
#include "io/recordings/recording_formats.h"
#include "io/recordings/sample_times.h"

namespace dormouse {
namespace {

/// A rate from the user that is within this fraction of the times' is taken as the more exact.
constexpr double kMaxRateDifference = 1e-3;
/// This is Sirenia's column of seconds. Its `Time Stamp` is coarser, or is just 0.
constexpr std::string_view kSireniaSeconds = "time from start";

/// Gives a column's name in lower case, without a unit in brackets.
std::string bare_name(const SignalColumn& column) {
  return std::string(trim(folded_header(column.name.substr(0, column.name.find_first_of("([")))));
}

bool is_one_of(const std::string& word, const Cells& words) {
  return std::ranges::count(words, word) > 0;
}

bool is_in_milliseconds(const SignalColumn& column) {
  const Cells words = {"ms", "msec", "milliseconds", "time ms", "timestamp ms", "t ms"};
  return is_one_of(bare_name(column), words) || is_one_of(lowercase(column.unit), words);
}

bool is_named_time(const SignalColumn& column) {
  const Cells names = {"time",       "times",      "seconds",        "sec",          "secs",
                       "time s",     "t s",        "time sec",       "time seconds", "timestamp",
                       "timestamps", "time stamp", "timestamp s",    "elapsed",      "elapsed time",
                       "datetime",   "date time",  "time from start"};
  // With a unit of its own, T is a temperature.
  const Cells units = {"", "s", "sec", "ms", "msec"};
  if (bare_name(column) == "t") return is_one_of(lowercase(column.unit), units);
  return is_one_of(bare_name(column), names) || is_in_milliseconds({column.name});
}

bool holds_numbers(const SignalColumn& column) {
  return is_named_time(column) && parse_decimal(column.first_cell);
}

bool holds_clock_times(const SignalColumn& column) {
  return moment_in(column.first_cell).has_value();
}

std::optional<Index> first_column(const std::vector<SignalColumn>& columns,
                                  const std::function<bool(const SignalColumn&)>& test) {
  const auto found = std::ranges::find_if(columns, test);
  return found == columns.end() ? std::nullopt : std::optional<Index>(found - columns.begin());
}

/// Places times that are numbers. Seconds and milliseconds must give a rate that an EEG can have.
/// Times in any other unit must fit the user's rate.
TimedSamples place_numbers(const Path& path, const SampleTimes& times, double period,
                           double per_second, const ReadOptions& options) {
  constexpr double kMinEegRate = 49;      // Hz, just under the lowest that shows sleep's bands
  constexpr double kMaxEegRate = 51'000;  // Hz, just over the highest of the usual amplifiers
  const double rate = per_second / period;
  if (rate <= 0 || (rate >= kMinEegRate && rate <= kMaxEegRate))
    return place_by_times(times, per_second);
  const double given = given_rate(path, options);
  for (const double unit : {1.0, 1e3, 1e6, 1e9, 1 / 60.0, 1 / 3600.0, 1 / kSecondsPerDay}) {
    // The period is a first estimate, but the units differ by a factor of 24 or more.
    if (std::abs(std::log2(period * given / unit)) > 1) continue;
    TimedSamples placed = place_by_times(times, unit);
    if (std::abs(placed.rate / given - 1) < kMaxRateDifference + 0.5 / times.count) return placed;
  }
  if (period != 1) {
    refuse(
        "{}: its times step by {:g}, which fits {:g} Hz in no unit; as milliseconds they give {:g} "
        "Hz. Correct --rate (`rate` in a manifest), or remove the times",
        path.string(), period, given, 1000 / period);
  }
  warn("assumed-rate",
       "{}: its times are taken to count samples. If they are milliseconds, the rate is 1000 Hz, "
       "not {:g} Hz",
       path.string(), given);
  return place_by_times(times, given);
}

/// Returns nothing if no column of numbers has times that change.
std::optional<TimedSamples> place_by_numbers(const Path& path, const SignalRows& rows,
                                             const std::vector<SignalColumn>& columns,
                                             const ReadOptions& options) {
  auto column = first_column(columns, [](const SignalColumn& own) {
    return holds_numbers(own) && bare_name(own) == kSireniaSeconds;
  });
  if (!column) column = first_column(columns, holds_numbers);
  if (!column) return {};
  const SampleTimes times{path.string(), rows.rows(), [&](Index first, std::span<double> out) {
                            rows.read(*column, first, out);
                          }};
  const auto period = usual_period(times);
  if (!period) return {};
  // A spreadsheet's serial days give no rate by themselves, but clock times beside them do.
  const bool is_days = *period < 1 / kSecondsPerDay;
  if (is_days && !options.rate && first_column(columns, holds_clock_times)) return {};
  return place_by_column(path, columns[*column], times, *period, options);
}

}  // namespace

bool SignalColumn::tells_time() const {
  return is_named_time(*this) || bare_name(*this) == "date" || holds_clock_times(*this);
}

bool SignalColumn::places_rows() const { return holds_numbers(*this) || holds_clock_times(*this); }

std::string unit_in(const std::string& name) {
  const std::size_t open = name.find_last_of("([");
  if (open == std::string::npos || !(name.ends_with(')') || name.ends_with(']'))) return {};
  return name.substr(open + 1, name.size() - open - 2);
}

TimedSamples place_by_column(const Path& path, const SignalColumn& column, const SampleTimes& times,
                             double period, const ReadOptions& options) {
  TimedSamples placed =
      place_numbers(path, times, period, is_in_milliseconds(column) ? 1000 : 1, options);
  // Where the unit was found from the user's rate, that rate holds.
  const double miss = options.rate ? std::abs(placed.rate / *options.rate - 1) : INFINITY;
  if (miss < kMaxRateDifference + 0.5 / times.count) placed.rate = *options.rate;
  return placed;
}

TextTimes consecutive_rows(const Path& path, Index rows, const std::vector<SignalColumn>& columns,
                           const ReadOptions& options) {
  const double rate = given_rate(path, options);
  if (const auto unused = first_column(columns, is_named_time); unused && rows > rate) {
    warn("irregular-times",
         "{}: the column '{}' has no times that can be read and that change, so gaps cannot be "
         "found. The rows are taken as consecutive samples",
         path.string(), columns[*unused].name);
  }
  TextTimes times{rate, {}, SampleTimeline(path.string(), rate)};
  times.timeline.add(0, 0, rows);
  return times;
}

TextTimes text_times(const Path& path, const SignalRows& rows,
                     const std::vector<SignalColumn>& columns, const ReadOptions& options) {
  std::optional<TimedSamples> placed = place_by_numbers(path, rows, columns, options);
  std::optional<Moment> start;
  if (const auto clock = first_column(columns, holds_clock_times)) {
    const auto date =
        first_column(columns, [](const SignalColumn& own) { return bare_name(own) == "date"; });
    const ClockColumn column(path, rows, *clock, date == clock ? std::nullopt : date);
    const auto is_sirenias = [](const SignalColumn& own) {
      return bare_name(own) == kSireniaSeconds;
    };
    start = column.start(std::ranges::any_of(columns, is_sirenias));
    if (!placed && usual_period(column.times())) placed = place_by_times(column.times());
  }
  if (placed) {
    const bool agrees =
        options.rate && std::abs(*options.rate / placed->rate - 1) < kMaxRateDifference;
    return {agrees ? *options.rate : placed->rate, start, placed->timeline, placed->start_seconds};
  }
  TextTimes times = consecutive_rows(path, rows.rows(), columns, options);
  times.start = start;
  return times;
}

}  // namespace dormouse
