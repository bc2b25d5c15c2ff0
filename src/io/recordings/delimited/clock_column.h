#pragma once

#include <optional>
#include <string>

#include "io/recordings/delimited/signal_rows.h"
#include "io/recordings/sample_times.h"

namespace dormouse {

/// A column with the time of day of each sample. Its date may stand in the same cell, in a column
/// of its own, or nowhere. The rows must outlive this object and its `times`.
class ClockColumn {
 public:
  ClockColumn(Path path, const SignalRows& rows, Index column, std::optional<Index> date_column)
      : path_(std::move(path)), rows_(rows), column_(column), date_column_(date_column) {}

  /// Gives the moment of the first row. With `month_first`, 03/04/2025 is known to be in March.
  std::optional<Moment> start(bool month_first) const;
  /// Gives seconds from the midnight before the first row.
  SampleTimes times() const;

 private:
  std::string text_of(const Cells& cells) const;

  Path path_;
  const SignalRows& rows_;
  Index column_;
  std::optional<Index> date_column_;
};

}  // namespace dormouse
