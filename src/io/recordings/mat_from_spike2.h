#pragma once

#include <vector>

#include "io/matlab/mat_file.h"
#include "io/recordings/recording_file.h"

namespace dormouse {

/// Adds the waveforms that Spike2 exported to MAT files, each a struct with its `values` and their
/// `interval`. Returns whether there are any.
bool add_spike2_export(const std::vector<const MatFile*>& files, RecordingFile& recording);

}  // namespace dormouse
