#pragma once

#include "core/signal.h"

namespace dormouse {

enum class Resampling {
  /// A polyphase low-pass, equal to SciPy's `resample_poly` but for the ends, which are mirrored.
  /// A ratio that is no fraction of numbers up to 65,536 takes the nearest of many phases.
  AntiAlias,
  Pick,    ///< the nearest sample, halves up
  Linear,  ///< between the two samples on either side
};

/// Returns `channel` at `rate` Hz, computed as it is read. Sample k lies k / rate seconds from the
/// start, and the result lasts at least as long as `channel`.
ChannelPtr resampled(ChannelPtr channel, double rate, Resampling method);

}  // namespace dormouse
