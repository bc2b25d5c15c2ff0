#pragma once

#include "data/open_recording.h"
#include "io/labels/hypnogram_file.h"

namespace dormouse::workflows {

struct WorkingFile {
  Hypnogram labels;  ///< for each epoch of the recording
  Path path;         ///< where edits go
};

/// Edits go to `labels` itself if it is new, or is ours and loses nothing by being written again.
/// Otherwise they go to a file beside it, from which the labels come once it exists. A new file
/// needs `options.epoch_seconds`.
WorkingFile open_working_file(const Path& labels, const LabelOptions& options,
                              const OpenRecording& recording);

}  // namespace dormouse::workflows
