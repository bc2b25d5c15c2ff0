#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/clock.h"
#include "io/text/table.h"

namespace dormouse {

/// Where the rows of a table with a row for each epoch lie in time.
struct RowTimes {
  std::vector<Index> epochs;            ///< of each row, from 0
  std::optional<double> epoch_seconds;  ///< when the times show it
  std::optional<Moment> start;          ///< of epoch 0
  bool uneven = false;                  ///< there are times and no numbers, at no regular step
};

/// The columns that tell it. Without either, the rows are consecutive epochs.
struct TimeColumns {
  std::optional<Index> number;
  /// Clock times with or without a date, a spreadsheet's serial days, or seconds.
  std::optional<Index> time;
  bool time_is_onset = false;  ///< known to be seconds from the start of the recording
  /// What the recording's first epoch is numbered. Unset: 0, or 1 if no row has 0.
  std::optional<Index> first_number;
  bool starts_at_first_row = false;  ///< whatever its number or time
};

/// By their usual names.
TimeColumns time_columns(const Table& table);

/// Refuses two rows for one epoch, and says where epochs have none.
RowTimes row_times(const Table& table, const TimeColumns& columns);

/// Seconds from midnight for the `H:MM:SS` in a text, which may have a date and AM or PM around it.
/// Dates are not read, as their order differs between countries.
std::optional<double> clock_time_in(std::string_view text);
/// Gives that time as a moment.
std::optional<Moment> moment_in(std::string_view text);

}  // namespace dormouse
