#pragma once

#include <vector>

#include "core/signal.h"

namespace dormouse {

/// The power in a few broad bands of some of a recording's epochs, as natural logs. The checks in
/// this folder look at no more than this, so they cost little however long the recording is.
struct BandSample {
  std::vector<Index> epochs;  ///< The epoch of each row, in rising order.
  /// Rows x bands. Delta and theta come first. A signal has five bands, and a table has its own.
  Matrix eeg;
  std::vector<float> emg;  ///< It is empty if the recording has no EMG.

  Index size() const { return std::ssize(epochs); }
};

/// Measures these epochs, which must be in rising order, and leaves out the faulty ones. The result
/// is empty for a signal that is sampled too slowly, and for a table of another epoch length.
BandSample sample_bands(const Recording& recording, double epoch_seconds,
                        const std::vector<Index>& epochs);

/// Chooses up to `count` of the numbers from 0 to `total` - 1, evenly spread.
std::vector<Index> spread_evenly(Index total, Index count);
/// Chooses up to `count` of these epochs, evenly spread.
std::vector<Index> spread_evenly(const std::vector<Index>& epochs, Index count);

}  // namespace dormouse
