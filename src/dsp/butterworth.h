#pragma once

#include <vector>

#include "core/signal.h"

namespace dormouse {

/// A second-order section: (b0 + b1/z + b2/z^2) / (1 + a1/z + a2/z^2). The default does nothing.
struct Biquad {
  double b0 = 1, b1 = 0, b2 = 0;
  double a1 = 0, a2 = 0;
};

using Sections = std::vector<Biquad>;

/// Cut-offs are in cycles per sample, between 0 and 0.5.
Sections butterworth_low_pass(int order, double cutoff);
Sections butterworth_high_pass(int order, double cutoff);
/// The band-pass has twice `order` poles, as in SciPy and MATLAB.
Sections butterworth_band_pass(int order, double low, double high);

/// Returns a channel that filters `channel` forward and backward as it is read. Each block takes
/// enough signal on both sides for the filter to settle, and the ends are extended by point
/// reflection.
ChannelPtr zero_phase_filtered(const ChannelPtr& channel, Sections sections);

}  // namespace dormouse
