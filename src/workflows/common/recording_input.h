#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/open_recording.h"
#include "workflows/common/model_choice.h"

namespace dormouse::workflows {

/// Makes a source from `shared` for each of the files or, with `join`, one that has them all as its
/// parts. With `join`, a file and the labels may also be patterns with `*`.
std::vector<RecordingSource> sources_for(const std::vector<std::string>& files,
                                         const RecordingSource& shared, bool join);
/// Does the same for a command that takes one recording, and refuses several without `join`.
RecordingSource one_source_for(const std::vector<std::string>& files, const RecordingSource& shared,
                               bool join);

/// Refuses an output that is one of the recording's files or label files.
void check_not_part_of(const Path& output, const RecordingSource& source);
/// Says so if the source has a light period, for a command that has no use for one.
void note_unused_lights(const RecordingSource& source);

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
