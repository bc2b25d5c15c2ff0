#pragma once

// The columns of time in a recording that is a table.

#include <memory>
#include <optional>
#include <vector>

#include "io/recordings/delimited/signal_rows.h"
#include "io/recordings/recording_file.h"
#include "io/recordings/sample_timeline.h"
#include "io/recordings/sample_times.h"

namespace dormouse {

/// A column as the first lines of the file show it.
struct SignalColumn {
  std::string name;
  std::string unit;
  std::string first_cell;

  /// Tells by its name or its content whether it holds times or dates, and so is no channel.
  bool tells_time() const;
  /// Tells whether it holds times by which each row can be placed.
  bool places_rows() const;
};

struct TextTimes {
  double rate;  ///< Hz
  std::optional<Moment> start;
  SampleTimeline timeline;
  std::optional<double> first_time_seconds;
};

/// Takes the unit from a name such as `EEG (uV)` or `EEG [mV]`.
std::string unit_in(const std::string& name);

/// Places the rows by a column of numbers, whose usual step is `period`.
TimedSamples place_by_column(const Path& path, const SignalColumn& column, const SampleTimes& times,
                             double period, const ReadOptions& options);
/// Takes the rows as consecutive samples at the user's rate.
TextTimes consecutive_rows(const Path& path, Index rows, const std::vector<SignalColumn>& columns,
                           const ReadOptions& options);

/// Finds the rate, the start and the gaps from the most exact column of times. Without one, the
/// rows are consecutive samples at the user's rate.
TextTimes text_times(const Path& path, const SignalRows& rows,
                     const std::vector<SignalColumn>& columns, const ReadOptions& options);

}  // namespace dormouse
