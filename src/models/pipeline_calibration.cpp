// From an animal's recordings to its mixture centre and scale.
#include <algorithm>
#include <set>

#include "core/error.h"
#include "core/log.h"
#include "core/text.h"
#include "models/adaptation/eeg_gain.h"
#include "models/pipeline.h"
#include "models/stage_survey.h"

namespace dormouse {
namespace {

/// A `survey::State` or `kNoClass` for each epoch.
ClassLabels surveyed_states(const Observations& recording, double epoch_seconds) {
  const FeaturesPtr powers = recording.features(
      *make_extractor(Settings(parse_yaml("kind: broad-bands", {})), epoch_seconds));
  const Matrix all = read_all(*powers);
  Matrix sound(0, all.columns);
  std::vector<Index> epochs;
  for (Index epoch = 0; epoch < all.rows; ++epoch) {
    if (powers->faults()[epoch] != Fault::None) continue;
    sound.values.insert(sound.values.end(), all.row(epoch).begin(), all.row(epoch).end());
    epochs.push_back(epoch);
  }
  sound.rows = std::ssize(epochs);
  ClassLabels states(all.rows, kNoClass);
  if (sound.rows < survey::kFewestEpochs) return states;
  const ClassLabels found = survey::find_states(sound, Random(1));
  for (Index i = 0; i < sound.rows; ++i) states[epochs[i]] = found[i];
  return states;
}

/// The class of the one stage that the survey finds in all recordings, if no label says otherwise.
/// Else `kNoClass`, as for recordings that it cannot read, or that are too long to be of one stage.
int sole_class(const std::vector<LabelledRecording>& recordings,
               const std::vector<LabelledFeatures>& labelled, const StageMap& stages,
               const FeatureExtractor& extractor) {
  constexpr double kLongestSeconds = 12 * 3600;
  double seconds = 0;
  std::set<int> classes;
  for (const LabelledFeatures& one : labelled) {
    seconds += one.features->epochs() * extractor.epoch_seconds();
    classes.insert(one.labels.begin(), one.labels.end());
  }
  classes.erase(kNoClass);
  if (!extractor.needs_emg() || seconds > kLongestSeconds || classes.size() > 1) return kNoClass;
  std::set<int> states;
  try {
    for (const LabelledRecording& recording : recordings) {
      const ClassLabels own = surveyed_states(*recording.observations, extractor.epoch_seconds());
      states.insert(own.begin(), own.end());
    }
  } catch (const InputError&) {
    return kNoClass;  // sampled fast enough for the model, but not for the survey
  }
  states.erase(kNoClass);
  if (states.size() != 1) return kNoClass;
  const int sole = class_of(stages(survey::kStages[*states.begin()]), stages.classes());
  return classes.empty() || classes.contains(sole) ? sole : kNoClass;
}

/// Warns when a calibration makes `classifier` find other stages in recordings of `sole` alone.
void warn_of_invented_stages(const Classifier& classifier,
                             const std::vector<LabelledFeatures>& recordings,
                             const Scaling& scaling, int sole, Stage stage) {
  constexpr double kStrayShare = 0.05;
  // The survey can miss a rare stage. That comes in bouts, and a made-up one in scraps.
  constexpr double kRareShare = 0.25;
  constexpr double kBoutEpochs = 5;
  for (const LabelledFeatures& recording : recordings) {
    const Matrix scores =
        classifier.predict(*standardized(recording.features, scaling), recording.name)
            .probabilities;
    double sound = 0;
    double others = 0;
    double bouts = 0;
    bool in_bout = false;
    for (Index epoch = 0; epoch < scores.rows; ++epoch) {
      if (recording.features->faults()[epoch] != Fault::None) continue;
      ++sound;
      const bool other = argmax(scores.row(epoch)) != sole;
      if (other) ++others;
      if (other && !in_bout) ++bouts;
      in_bout = other;
    }
    if (others <= (others >= kBoutEpochs * bouts ? kRareShare : kStrayShare) * sound) continue;
    warn(
        "{}: a survey of the signal finds {} alone, but auto calibration gives {:.0f}% of the "
        "epochs to other stages, and may have made them up. Add a fuller recording of this animal "
        "(--pool), or label a few epochs of each stage (--labels)",
        recording.name, stage.name(), 100 * others / sound);
  }
}

/// One calibration serves one gain. Between two it falls halfway, and so looks near to both.
void warn_of_unequal_gains(const std::vector<LabelledFeatures>& recordings) {
  if (recordings.size() < 2) return;
  const LabelledFeatures* first = nullptr;
  Scaling reference;
  for (const LabelledFeatures& recording : recordings) {
    if (std::ranges::count(recording.features->faults(), Fault::None) == 0) continue;
    const Scaling level = standard_scaling(*recording.features);
    if (first == nullptr) {
      first = &recording;
      reference = level;
    }
    warn_of_eeg_gain(recording.features->layout(), level, recording.name, reference, first->name,
                     kGainWithinAnimal);
  }
}

}  // namespace

Calibration::Part Pipeline::calibration_part(Scaling scaling) const {
  return {features_description_, classes_, standardizer_.weights(), std::move(scaling)};
}

void Pipeline::add_surveyed_labels(const Observations& recording, ClassLabels& labels) const {
  const ClassLabels states = surveyed_states(recording, extractor_->epoch_seconds());
  for (std::size_t epoch = 0; epoch < states.size(); ++epoch) {
    if (labels[epoch] != kNoClass || states[epoch] == kNoClass) continue;
    labels[epoch] = class_of(survey::kStages[states[epoch]], classes_);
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
  warn_of_unequal_gains(labelled);
  if (!automatic && standardizer_.kind() != Standardizer::Kind::Auto) {
    return calibration_part(standardizer_.calibrate(labelled));
  }
  if (standardizer_.describes_classes()) {
    Scaling scaling = standardizer_.calibrate_auto(labelled);
    if (const int sole = sole_class(recordings, labelled, stages, *extractor_); sole != kNoClass) {
      warn_of_invented_stages(*classifier_, labelled, scaling, sole, classes_[sole]);
    }
    return calibration_part(std::move(scaling));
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
