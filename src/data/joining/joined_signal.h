#pragma once

#include <vector>

#include "core/signal.h"
#include "data/joining/timeline.h"

namespace dormouse {

/// Lays out recordings that are parts of one. Refuses any whose channels, rates or units differ
/// from the first's. Parts with no start are placed by `first_times`, in seconds, if there is one
/// for each and they run on from file to file.
Timeline lay_out_recordings(const std::vector<Recording>& parts,
                            const std::vector<double>& first_times);

/// Makes one recording of the parts, in which a gap reads as missing signal. No sample is copied.
Recording join_recordings(const std::vector<Recording>& parts, const Timeline& timeline);

/// Raises the limit on open files as far as is allowed. A month has 720 hourly files, and all stay
/// open.
void allow_many_open_files();

}  // namespace dormouse
