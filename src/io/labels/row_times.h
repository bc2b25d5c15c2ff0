#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/clock.h"
#include "io/text/table.h"

namespace dormouse {

/// Where the rows of a table with a row for each epoch lie in time.
struct RowTimes {
  std::vector<Index> epochs;            ///< The epoch of each row, from 0.
  std::optional<double> epoch_seconds;  ///< It is set when the times show it.
  std::optional<Moment> start;          ///< When epoch 0 begins.
  bool uneven = false;                  ///< The rows have times at no regular step, and no numbers.
};

/// The columns that place a table's rows in time. Without either, the rows are consecutive epochs.
struct TimeColumns {
  std::optional<Index> number;
  /// Clock times with or without a date, a spreadsheet's serial days, or seconds.
  std::optional<Index> time;
  bool time_is_onset = false;  ///< The times are known to be seconds into the recording.
  /// What the recording's first epoch is numbered. If it is unset, it is 0, or 1 if no row has 0.
  std::optional<Index> first_number;
  bool starts_at_first_row = false;  ///< The first row is epoch 0, whatever its number or time.
};

/// Finds the columns of epoch numbers and of times by their usual names.
TimeColumns time_columns(const Table& table);

/// Places each row. It refuses two rows for one epoch, and says where epochs have none.
RowTimes row_times(const Table& table, const TimeColumns& columns);

/// Gives seconds from midnight for the `H:MM:SS` in a text, which may have a date and AM or PM
/// around it. Dates are not read, as their order differs between countries.
std::optional<double> clock_time_in(std::string_view text);
/// Gives the `H:MM:SS` in a text as a moment.
std::optional<Moment> moment_in(std::string_view text);

}  // namespace dormouse
