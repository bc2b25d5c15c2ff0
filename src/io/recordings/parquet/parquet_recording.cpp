// Recordings as Parquet, which AccuSleePy and pandas write: a column for each channel.
#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/recordings/delimited/text_times.h"
#include "io/recordings/parquet/parquet_columns.h"
#include "io/recordings/recording_formats.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

/// This is pandas' name for an index that has none. It is stored only if it does not just count.
constexpr std::string_view kPandasIndex = "__index_level_0__";

SignalColumn as_signal_column(const ParquetColumn& column) {
  const bool is_time = column.ticks_per_second > 0 || column.name == kPandasIndex;
  return {is_time ? "time" : column.name, unit_in(column.name), column.is_numeric ? "0" : ""};
}

TextTimes place_by_stamps(const Path& path, const ParquetColumn& column, const SampleTimes& times,
                          const ReadOptions& options) {
  constexpr double kMaxSeconds = 1e11;  // from 1970, which is within the calendar
  const TimedSamples placed = place_by_times(times, column.ticks_per_second);
  TextTimes found{placed.rate, {}, placed.timeline};
  if (column.is_utc && !options.start) {
    note("{}: its times are in UTC, so the start on the lab's clock is unknown. --start gives it",
         path.string());
  }
  // Times that begin in the first year were counted from zero, and are no date.
  if (!column.is_utc && placed.start_seconds > 366 * kSecondsPerDay &&
      placed.start_seconds < kMaxSeconds)
    found.start = Moment{0, Date{1970, 1, 1}}.after(placed.start_seconds);
  if (!found.start) found.first_time_seconds = placed.start_seconds;
  return found;
}

/// Places the rows by timestamps, else by a column that is named like time, else by pandas' index.
TextTimes parquet_times(const Path& path, const ParquetColumns& file,
                        const std::vector<SignalColumn>& columns, const ReadOptions& options) {
  for (const bool wants_stamps : {true, false}) {
    for (int c = 0; c < std::ssize(columns); ++c) {
      const ParquetColumn& stored = file.columns()[c];
      if (!columns[c].places_rows() || (stored.ticks_per_second > 0) != wants_stamps) continue;
      const SampleTimes times = times_in(path.string(), file.numbers(c), file.rows());
      const auto period = usual_period(times);
      if (!period) continue;
      if (wants_stamps) return place_by_stamps(path, stored, times, options);
      const TimedSamples placed = stored.name == kPandasIndex && *period == 1
                                      ? place_by_times(times, given_rate(path, options))
                                      : place_by_column(path, columns[c], times, *period, options);
      return {placed.rate, {}, placed.timeline, placed.start_seconds};
    }
  }
  return consecutive_rows(path, file.rows(), columns, options);
}

}  // namespace

std::optional<RecordingFile> open_parquet_recording(const Path& path, const ReadOptions& options) {
  if (first_bytes(path, 4) != "PAR1") return {};
  const ParquetColumns file(path);
  std::vector<SignalColumn> columns;
  std::ranges::transform(file.columns(), std::back_inserter(columns), as_signal_column);
  RecordingFile recording{.format = "Parquet"};
  if (file.rows() > 0) {
    const TextTimes times = parquet_times(path, file, columns, options);
    recording.start = times.start;
    recording.first_time_seconds = times.first_time_seconds;
    for (int c = 0; c < std::ssize(columns); ++c) {
      if (!file.columns()[c].is_numeric || columns[c].tells_time()) continue;
      times.timeline.add_to(recording,
                            binary::channel_of(columns[c].name, times.rate, file.numbers(c)),
                            columns[c].unit);
    }
  }
  if (recording.channels.empty()) {
    refuse("{}: this Parquet file holds no signal. Save columns of numbers named eeg and emg",
           path.string());
  }
  return recording;
}

}  // namespace dormouse
