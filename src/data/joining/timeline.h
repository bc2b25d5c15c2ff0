#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/clock.h"

namespace dormouse {

/// One file of a recording, or of its labels.
struct TimedPart {
  std::string name;
  std::optional<Moment> start;
  double seconds = 0;
  /// It may be shorter by up to this much, as labels are whose last epoch is a partial one.
  double slack_seconds = 0;
};

/// Where the parts lie in the whole.
struct Timeline {
  std::vector<std::size_t> order;  ///< The positions of the parts, the earliest first.
  std::vector<double> onsets;      ///< In seconds, for each part as it was given.
  double seconds = 0;              ///< Of the whole, with its gaps.
  std::optional<Moment> start;
  bool by_clock = false;  ///< The parts' start times placed them, and not their names.
};

/// Orders parts by their start times, and keeps the gaps between them. Parts that have no start
/// times follow each other in the order of their names. Refuses parts that overlap.
Timeline lay_out_parts(const std::vector<TimedPart>& parts);

}  // namespace dormouse
