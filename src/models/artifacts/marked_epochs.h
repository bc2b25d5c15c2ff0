#pragma once

#include <optional>
#include <vector>

#include "models/artifacts/artifact_detector.h"
#include "models/labelled_recording.h"
#include "models/stage_map.h"
#include "train/examples.h"

/// What a model does with the epochs that a person marked as artifacts.
namespace dormouse {

/// Tells for each of `epochs` epochs whether it is flagged or labelled Artifact. The label does not
/// count if the model has Artifact among its stages, or maps it to one of them.
std::vector<bool> marked_epochs(const LabelledRecording& recording, const StageMap& stages,
                                Index epochs);

/// Returns a view of `features` in which the `artifacts` are faulty, and so enter no statistic.
FeaturesPtr without_artifacts(FeaturesPtr features, const std::vector<bool>& artifacts);

/// Learns what the marked epochs of a training set are like, if it has any. `data` was made from
/// `recordings`. A model that has Artifact among its stages learns that stage instead.
std::optional<ArtifactDetector> detector_for(const std::vector<LabelledRecording>& recordings,
                                             const StageMap& stages, const TrainingSet& data,
                                             bool is_supervised);

}  // namespace dormouse
