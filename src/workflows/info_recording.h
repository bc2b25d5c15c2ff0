#pragma once

#include <optional>

#include "data/recording_source.h"
#include "studies/results/metrics_json.h"

namespace dormouse::workflows {

/// Gives what `info` says of a recording: its channels with their quality, or its band powers.
Json describe_recording(const RecordingSource& source);

/// Each gives one part of a start as text, or null if that part is unknown.
Json clock_json(const std::optional<Moment>& start);
Json date_json(const std::optional<Moment>& start);

}  // namespace dormouse::workflows
