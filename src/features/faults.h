#pragma once

#include <span>

#include "core/signal.h"
#include "features/feature_source.h"

namespace dormouse {

/// Of one epoch of one channel, as it was recorded: `when_flat` if all its samples are equal.
Fault find_fault(std::span<const float> samples, Fault when_flat);

/// `channel` with each missing sample (NaN, infinite, or so large that its power would be) replaced
/// by the nearest real one, so that filters neither spread it nor ring. Deep in a gap it is zero.
ChannelPtr without_missing_values(const ChannelPtr& channel);

}  // namespace dormouse
