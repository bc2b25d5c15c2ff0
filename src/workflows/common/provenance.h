#pragma once

// Beside each hypnogram that `score` writes lies a small JSON file, such as day.tsv.json, which
// records what the hypnogram was made from.

#include <memory>

#include "core/warning.h"
#include "data/open_recording.h"
#include "studies/results/metrics_json.h"

namespace dormouse {
struct RecordingOrigin;
}  // namespace dormouse

namespace dormouse::workflows {

struct ScoreRequest;

/// Describes a recording as the record of a scoring, and `info` for a calibration, both show it.
Json origin_json(const RecordingOrigin& origin);

/// What one hypnogram was made from.
class ScoringRecord {
 public:
  /// Gathers the inputs. Do so before the result is written, because that may replace the labels.
  ScoringRecord(const ScoreRequest& request, const OpenRecording& recording);

  /// Writes the record beside `hypnogram_file`. A file of that name that is not ours stays as it
  /// is, with a warning.
  void write_beside(const Path& hypnogram_file, const Warnings& warnings) const;

 private:
  std::shared_ptr<const Json> inputs_;
};

/// Leaves out the records that lie beside others of `files`, as a pattern like scored/* gives them.
std::vector<std::string> without_scoring_records(const std::vector<std::string>& files);

/// Warns if the record beside a label file shows that it was scored from another recording.
/// `labels` is the file's content. A record that is missing or damaged is passed over.
void check_provenance(const OpenRecording& recording, const Path& file, const Hypnogram& labels);

/// Checks a whole hypnogram against a recording: by the record beside `file`, and by the signal.
void check_hypnogram(const OpenRecording& recording, const Path& file, const Hypnogram& hypnogram);

}  // namespace dormouse::workflows
