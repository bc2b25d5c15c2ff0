#pragma once

#include <cstdint>
#include <vector>

#include "nn/steps.h"

namespace dormouse::nn {

/// A convolution computes this many places (a time and a position along the width) at once.
constexpr Index kTilePlaces = 12;

/// Pieces of a step's work that use the same taps. Taps that fall on padding are left out.
struct Jobs {
  /// The first row of the kernel, or of a Scale step's bias, that is used.
  Index first_tap = 0;
  Index taps = 0;
  /// For each job, where it writes and then where each tap reads, in floats from the start of the
  /// buffers. A job is a row. In a convolution it is a tile, with `kTilePlaces` of each offset.
  std::vector<std::uint32_t> offsets;
  bool slides =
      false;  ///< The kernel is three wide, and each tile's places are neighbours in a row.
};

/// The jobs of one step, which reads the buffer of its own number and writes the next.
struct Turn {
  std::size_t step = 0;
  Jobs jobs;
};

/// The work for a block of consecutive windows, in which each distinct row is computed once, and
/// a row that nothing reads is not computed. It is the same for every block.
struct Schedule {
  /// The first buffer holds the input strip, and the others the output of each step. Sizes are in
  /// floats. Rows have room for the padding of the step that reads them, which is never written.
  std::vector<Index> buffer_sizes;
  std::vector<Turn> turns;    ///< in the order in which they must run
  std::vector<Index> logits;  ///< each window's offset in the last buffer
};

/// The windows go through all the steps `batch` at a time. A row that no later batch reads gives up
/// its place, so that the rows in use stay in the processor's cache.
Schedule make_schedule(const std::vector<Step>& steps, Index windows, Index hop, Index batch);

}  // namespace dormouse::nn
