#pragma once

#include <optional>

#include "config/settings.h"
#include "data/dataset.h"

namespace dormouse {

/// The key `start`, in seconds from midnight.
std::optional<double> read_start(Settings& settings, std::optional<double> fallback);

/// Lays the keys that say how to read, which a dataset and each of its recordings may give, over
/// `recording`. Its epoch length must be set.
void apply_reading_keys(Settings& settings, DatasetRecording& recording);

}  // namespace dormouse
