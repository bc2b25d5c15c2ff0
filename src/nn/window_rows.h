#pragma once

// Which rows do overlapping windows share? Each time row of each step's output gets a formula: a
// number that stands for how the row is computed from the input rows around its anchor. Rows with
// the same formula, anchored at the same row of the strip, are equal. With no padding, a step has
// one formula, so the strip is convolved once. Padding adds a few for the edges of the window.

#include <vector>

#include "nn/steps.h"

namespace dormouse::nn {

/// A time row of one window.
struct Row {
  Index formula = 0;
  Index anchor = 0;  ///< a row of the window's input
  bool needed = false;
};
using Rows = std::vector<Row>;

/// The taps of an output row that do not fall on padding.
struct Taps {
  Index first = 0;
  Index count = 0;
  Index first_row = 0;  ///< the input row that the first one reads
  Index spacing = 1;    ///< between the rows that they read

  Index row(Index tap) const { return first_row + tap * spacing; }
};

Taps taps_of(const Step& step, Index time);

/// Lists the rows of one window's input, then those of each step's output, and marks the rows that
/// the logits depend on.
std::vector<Rows> window_rows(const std::vector<Step>& steps);

/// Says for each step how often it multiplies an input row by the same tap, on average, when
/// windows start one row apart.
std::vector<double> tap_sharing(const std::vector<Step>& steps);

}  // namespace dormouse::nn
