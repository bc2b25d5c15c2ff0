#pragma once

// The channels of a file need not start together, end together, or have the same gaps.

#include <vector>

#include "io/recordings/channel_choice.h"

namespace dormouse {

/// Gives one warning for the gaps in some channels. A start after the others counts as a gap.
void warn_of_gaps(const Path& path, const RecordingFile& file, const std::vector<Index>& positions);

/// Makes a recording of the chosen channels, from when the first of them starts until the first of
/// them ends. Lengths that suggest a wrong rate are refused.
Recording aligned_recording(const Path& path, const RecordingFile& file,
                            const ChannelChoice& choice);

}  // namespace dormouse
