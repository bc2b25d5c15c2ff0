#pragma once

// The columns of time in a recording that is text.

#include <memory>
#include <optional>
#include <vector>

#include "io/recordings/delimited/signal_rows.h"
#include "io/recordings/recording_file.h"
#include "io/recordings/sample_timeline.h"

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

/// Finds the rate, the start and the gaps from the most exact column of times. Without one, the
/// rows are consecutive samples at the user's rate.
TextTimes text_times(const Path& path, const SignalRows& rows,
                     const std::vector<SignalColumn>& columns, const ReadOptions& options);

}  // namespace dormouse
