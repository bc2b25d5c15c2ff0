#pragma once

#include <optional>

#include "data/open_recording.h"
#include "workflows/common/model_choice.h"

namespace dormouse::workflows {

/// A recording that has been checked, for a caller that will score it many times.
struct PreparedRecording {
  RecordingSource source;  ///< It holds the file open.
  double duration_seconds = 0;
};

PreparedRecording prepare_recording(RecordingSource source);

/// Gives the length of a table's rows: as the user states it, or else as its times show it.
std::optional<double> table_epoch_seconds(const RecordingSource& source);

/// Opens a recording with the channels, the epochs and the stages of a model.
OpenRecording open_for(const Model& model, const RecordingSource& source);

}  // namespace dormouse::workflows
