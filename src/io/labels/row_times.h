#pragma once

#include <optional>
#include <vector>

#include "core/clock.h"
#include "io/labels/column_times.h"

namespace dormouse {

/// Where the rows of a table with a row for each epoch lie in time.
struct RowTimes {
  std::vector<Index> epochs;            ///< The epoch of each row, from 0.
  std::optional<double> epoch_seconds;  ///< It is set when the times show it.
  /// When epoch 0 begins. It has a date if that has one reading, or the format has a usual order.
  std::optional<Moment> start;
  DateReadings possible_dates;  ///< The readings of that date, if it has several.
  bool uneven = false;          ///< The rows have times at no regular step, and no numbers.
  /// Where the clock shows pauses that the rows' numbers do not, this has the epoch of each row by
  /// its number. Otherwise it is empty.
  std::vector<Index> epochs_without_pauses;

  /// Sets the start to `seconds` after the midnight with which `day` begins. A placeholder is no
  /// date, and midnight without a date is no start, since the times may be elapsed ones.
  void set_start(double seconds, DateReadings day, std::optional<DateOrder> usual_order = {});
};

/// Places each row. It refuses two rows for one epoch, and says where epochs have none.
RowTimes row_times(const Table& table, const TimeColumns& columns);

}  // namespace dormouse
