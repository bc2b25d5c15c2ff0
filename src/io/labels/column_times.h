#pragma once

#include <optional>
#include <vector>

#include "io/text/dates.h"
#include "io/text/table.h"

namespace dormouse {

/// The columns that place a table's rows in time. Without any, the rows are consecutive epochs.
struct TimeColumns {
  std::optional<Index> number;
  /// Clock times with or without a date, a spreadsheet's serial days, or seconds.
  std::optional<Index> time;
  std::optional<Index> clock;  ///< Clock times, where `time` holds plain numbers.
  std::optional<Index> date;   ///< The dates of clock times that have none in their own cells.
  /// Only its content suggests that `time` holds the times of the epochs. Its header does not.
  bool time_is_guessed = false;
  bool time_is_onset = false;  ///< The times are known to be seconds into the recording.
  bool time_is_end = false;    ///< The times say when each epoch ends.
  /// The unit or the origin of the times is unknown, so they show only where rows are missing.
  bool shows_only_gaps = false;
  /// How the format writes its dates, for when the rows do not show it.
  std::optional<DateOrder> usual_order;
  /// What the recording's first epoch is numbered. If it is unset, it is 0, or 1 if no row has 0.
  std::optional<Index> first_number;
  bool starts_at_first_row = false;  ///< The first row is epoch 0, whatever its number or time.
};

/// Finds those columns by their usual names, and a column of times under any name by its content.
TimeColumns time_columns(const Table& table);

/// The times in one column of a table.
struct ColumnTimes {
  enum class Kind {
    Numbers,
    Clock,  ///< Seconds from the midnight before the first row.
    Short,  ///< Such as `07:12`, counted in its last field. That may be minutes or seconds.
  };

  std::vector<double> values;  ///< It is empty unless every row has a time.
  Kind kind = Kind::Numbers;
  bool wraps = false;       ///< They are clock times without dates, which start again at midnight.
  DateReadings first_date;  ///< Those readings of the first row's date that the later rows allow.

  bool is_clock() const { return kind == Kind::Clock; }
  /// Gives the time from the row before. Where times wrap, it is at most half a day either way.
  double step_to(Index row) const;
};

/// Reads the first `rows` times in `column`. It settles the order of day and month from the rows
/// where it can, and takes a change to or from summer time out of the times.
ColumnTimes read_column_times(const Table& table, Index column, const TimeColumns& columns,
                              Index rows);

/// Finds the step that most rows take. Times are often rounded, to whole seconds at worst, so this
/// is the roundest number that adds up to them.
std::optional<double> usual_step(std::vector<double> steps, ColumnTimes::Kind kind);

}  // namespace dormouse
