#pragma once

#include <vector>

#include "data/dataset.h"

namespace dormouse {

/// Gives each recording of a BIDS dataset the events file that applies to it, by the rule of
/// inheritance. `events` lists the dataset's events files, so that unused ones can be reported.
void attach_bids_events(const Path& root, const std::vector<Path>& events,
                        std::vector<DatasetRecording>& recordings);

/// Chooses the EEG and the EMG by the types and the status in the channels.tsv that applies to the
/// recording. A channel that the manifest names stays, with a warning if it is marked as bad.
void choose_bids_channels(DatasetRecording& recording);

}  // namespace dormouse
