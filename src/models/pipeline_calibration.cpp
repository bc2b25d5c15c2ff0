// From an animal's recordings to its mixture centre and scale.
#include "core/error.h"
#include "core/log.h"
#include "core/text.h"
#include "models/pipeline.h"
#include "models/stage_survey.h"

namespace dormouse {

Calibration::Part Pipeline::calibration_part(Scaling scaling) const {
  return {features_description_, classes_, standardizer_.weights(), std::move(scaling)};
}

void Pipeline::add_surveyed_labels(const Observations& recording, ClassLabels& labels) const {
  const FeaturesPtr powers = recording.features(
      *make_extractor(Settings(parse_yaml("kind: broad-bands", {})), extractor_->epoch_seconds()));
  const Matrix all = read_all(*powers);
  Matrix sound(0, all.columns);
  std::vector<Index> epochs;
  for (Index epoch = 0; epoch < all.rows; ++epoch) {
    if (powers->faults()[epoch] != Fault::None) continue;
    sound.values.insert(sound.values.end(), all.row(epoch).begin(), all.row(epoch).end());
    epochs.push_back(epoch);
  }
  sound.rows = std::ssize(epochs);
  if (sound.rows < survey::kFewestEpochs) return;
  const ClassLabels states = survey::find_states(sound, Random(1));
  for (Index i = 0; i < sound.rows; ++i) {
    if (labels[epochs[i]] != kNoClass || states[i] == kNoClass) continue;
    labels[epochs[i]] = class_of(survey::kStages[states[i]], classes_);
  }
}

Calibration::Part Pipeline::calibrate(const std::vector<LabelledRecording>& recordings,
                                      const StageMap& stages, bool automatic) const {
  ensure(!recordings.empty(), "a recording to calibrate from");
  std::vector<LabelledFeatures> labelled;
  for (const LabelledRecording& recording : recordings) {
    const FeaturesPtr features = features_of(*recording.observations);
    labelled.push_back({recording.observations->name(), recording.subject, features,
                        stages.class_labels(recording.labels, features->epochs())});
  }
  if (!automatic && standardizer_.kind() != Standardizer::Kind::Auto) {
    return calibration_part(standardizer_.calibrate(labelled));
  }
  if (standardizer_.describes_classes()) {
    return calibration_part(standardizer_.calibrate_auto(labelled));
  }

  for (std::size_t r = 0; r < recordings.size() && extractor_->needs_emg(); ++r) {
    add_surveyed_labels(*recordings[r].observations, labelled[r].labels);
  }
  if (const auto lacking = standardizer_.shortfalls(labelled); !lacking.empty()) {
    refuse(
        "{}: this model, like any imported network, holds no description of the stages. So auto "
        "calibration must find every stage in the recording, but {}. Label three epochs of each "
        "stage (--labels), or add a fuller recording of this animal (--pool)",
        labelled.front().name, join(lacking, " and "));
  }
  note(
      "{}: the model holds no description of the stages, so it is calibrated on those that a "
      "robust HMM finds",
      labelled.front().name);
  return calibration_part(standardizer_.calibrate(labelled));
}

}  // namespace dormouse
