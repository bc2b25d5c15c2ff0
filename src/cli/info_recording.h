#pragma once

#include "cli/inputs.h"
#include "studies/results/metrics_json.h"

namespace dormouse::cli {

/// What `info` says of a recording: its channels with their quality, or its band powers.
Json describe_recording(const Path& path, const RecordingFlags& flags);

}  // namespace dormouse::cli
