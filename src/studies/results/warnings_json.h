#pragma once

#include "core/warning.h"
#include "studies/results/metrics_json.h"

namespace dormouse {

/// Writes an array of {code, message, recording, epochs}. `recording` may be null, and `epochs`
/// lists runs as [first, count].
Json warnings_json(const Warnings& warnings);
/// Reads such an array back.
Warnings warnings_from(const Json& array);

}  // namespace dormouse
