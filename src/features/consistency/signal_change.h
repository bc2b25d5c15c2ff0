#pragma once

#include "core/signal.h"

namespace dormouse {

/// Warns when the gain or an electrode changes within a recording, and says when. Each sampled
/// epoch is compared with others like it, so a change in the balance of stages does not count. The
/// warning lists epochs of `epoch_seconds`.
void warn_if_signal_changes(const Recording& recording, double epoch_seconds);

}  // namespace dormouse
