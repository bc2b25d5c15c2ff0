#pragma once

// The readers behind `open_recording_file`. Each gives nothing for a file of another format, and
// channels in microvolts where the file states a voltage.

#include <optional>

#include "io/recording_file.h"

namespace dormouse {

std::optional<RecordingFile> open_edf(const Path& path, const ReadOptions& options);
std::optional<RecordingFile> open_mat_recording(const Path& path, const ReadOptions& options);

/// Microvolts in one `unit`; nothing when it is not a voltage.
std::optional<double> microvolts_per(std::string_view unit);

}  // namespace dormouse
