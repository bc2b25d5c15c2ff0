// Mixture z-scoring with few labels or none: `standardize: auto`.
#include <algorithm>
#include <set>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "models/adaptation/gain_checks.h"
#include "models/adaptation/kinds.h"
#include "models/decoding/rem_checks.h"
#include "models/survey/stage_survey.h"

namespace dormouse {
namespace {

/// Surveys a recording, and gives each epoch a `survey::State`, or `kNoClass` if it is unusable.
ClassLabels surveyed_states(const Observations& recording, double epoch_seconds) {
  const FeaturesPtr powers = recording.features(
      *make_extractor(Settings(parse_yaml("kind: broad-bands", {})), epoch_seconds));
  const Matrix all = read_all(*powers);
  Matrix usable(0, all.columns);
  std::vector<Index> epochs;
  for (Index epoch = 0; epoch < all.rows; ++epoch) {
    if (powers->faults()[epoch] != Fault::None) continue;
    usable.values.insert(usable.values.end(), all.row(epoch).begin(), all.row(epoch).end());
    epochs.push_back(epoch);
  }
  usable.rows = std::ssize(epochs);
  ClassLabels states(all.rows, kNoClass);
  if (usable.rows < survey::kMinEpochs) return states;
  const ClassLabels found = survey::find_states(usable, epoch_seconds, Random(1));
  for (Index i = 0; i < usable.rows; ++i) states[epochs[i]] = found[i];
  return states;
}

/// Returns the class of the one stage that the survey finds in all of an animal's recordings. It is
/// `kNoClass` if there are more, if a label says otherwise, or if the survey cannot tell.
int sole_class(const Animal& animal) {
  constexpr double kMaxSeconds = 12 * 3600;  // No animal stays in one stage for longer.
  const FeatureExtractor& extractor = animal.extractor;
  double seconds = 0;
  std::set<int> classes;
  for (const LabelledFeatures& one : animal.recordings) {
    seconds += one.features->epochs() * extractor.epoch_seconds();
    classes.insert(one.labels.begin(), one.labels.end());
  }
  classes.erase(kNoClass);
  if (!extractor.needs_emg() || seconds > kMaxSeconds || classes.size() > 1) return kNoClass;
  std::set<int> states;
  try {
    for (const Observations* signal : animal.signals) {
      const ClassLabels own = surveyed_states(*signal, extractor.epoch_seconds());
      states.insert(own.begin(), own.end());
    }
  } catch (const InputError&) {
    return kNoClass;  // It is sampled fast enough for the model, but not for the survey.
  }
  states.erase(kNoClass);
  if (states.size() != 1) return kNoClass;
  const int sole =
      class_of(animal.stages(survey::kStages[*states.begin()]), animal.stages.classes());
  return classes.empty() || classes.contains(sole) ? sole : kNoClass;
}

/// Warns when `scaling` makes the classifier find other stages in recordings that hold only one.
void warn_of_invented_stages(const Animal& animal, const Scaling& scaling) {
  // These are the shares of epochs that may go to other stages. The survey can miss a rare stage,
  // which comes in bouts of some epochs, whereas an invented one comes in scattered epochs.
  constexpr double kMaxScatteredShare = 0.05;
  constexpr double kMaxShareInBouts = 0.25;
  constexpr double kMinMeanBoutEpochs = 5;
  const int sole = animal.classify ? sole_class(animal) : kNoClass;
  if (sole == kNoClass) return;
  for (const LabelledFeatures& recording : animal.recordings) {
    const Matrix scores =
        animal.classify(*standardized(recording.features, scaling), recording.name);
    double usable = 0;
    double others = 0;
    double bouts = 0;
    bool in_bout = false;
    for (Index epoch = 0; epoch < scores.rows; ++epoch) {
      if (recording.features->faults()[epoch] != Fault::None) continue;
      ++usable;
      const bool other = argmax(scores.row(epoch)) != sole;
      if (other) ++others;
      if (other && !in_bout) ++bouts;
      in_bout = other;
    }
    if (others <=
        (others >= kMinMeanBoutEpochs * bouts ? kMaxShareInBouts : kMaxScatteredShare) * usable)
      continue;
    warn("invented-stages",
         "{}: a survey of the signal finds {} alone, but auto calibration gives {:.0f}% of the "
         "epochs to other stages, and may have made them up. Add a fuller recording of this animal "
         "(--pool), or label a few epochs of each stage (--labels)",
         recording.name, animal.stages.classes()[sole].name(), 100 * others / usable);
  }
}

/// Fits the model's description of the stages to the animal. Warns when it cannot be sure.
Scaling from_description(const Animal& animal, const TrainingStatistics& learnt) {
  const std::vector<LabelledFeatures>& recordings = animal.recordings;
  ClassDescription::Estimate estimate = learnt.description->estimate(recordings, learnt.weights);
  if (estimate.misfit && label_shortfalls(recordings, learnt).empty()) {
    return mixture_from_labels(recordings, learnt);
  }
  if (!estimate.doubt.empty()) {
    warn("uncertain-calibration",
         "{}: auto calibration cannot be sure, as {}, so the stages may be wrong throughout. Label "
         "a few epochs of each stage (--labels), or add a fuller recording of this animal (--pool)",
         names_of(recordings), estimate.doubt);
  }
  return std::move(estimate.scaling);
}

/// Calibrates on the stages that a survey finds, wherever there is no label.
Scaling from_survey(const Animal& animal, const TrainingStatistics& learnt) {
  std::vector<LabelledFeatures> labelled = animal.recordings;
  for (std::size_t r = 0; r < labelled.size() && animal.extractor.needs_emg(); ++r) {
    const ClassLabels states =
        surveyed_states(*animal.signals[r], animal.extractor.epoch_seconds());
    ClassLabels& labels = labelled[r].labels;
    for (std::size_t epoch = 0; epoch < states.size(); ++epoch) {
      if (labels[epoch] != kNoClass || states[epoch] == kNoClass) continue;
      labels[epoch] = class_of(survey::kStages[states[epoch]], learnt.classes);
    }
  }
  if (const auto lacking = label_shortfalls(labelled, learnt); !lacking.empty()) {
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
  return mixture_from_labels(labelled, learnt);
}

class AutoMixture final : public Adaptation {
 public:
  LabelUse label_use() const override { return LabelUse::Optional; }

  /// Training recordings have labels, so they are standardized as by `mixture`.
  std::vector<Scaling> fit(const std::vector<LabelledFeatures>& recordings,
                           TrainingStatistics& learnt) const override {
    return mixture_adaptation().fit(recordings, learnt);
  }

  Scaling estimate(const Animal& animal, const TrainingStatistics& learnt) const override {
    warn_of_unequal_gains(animal.recordings);
    if (!learnt.description) return from_survey(animal, learnt);
    Scaling scaling = from_description(animal, learnt);
    warn_of_invented_stages(animal, scaling);
    return scaling;
  }

  void check_result(const Hypnogram& scored, const std::vector<Stage>& labels,
                    const std::string& name) const override {
    if (class_of(kNrem, scored.classes) == kNoClass || std::ranges::count(labels, kRem) > 0) return;
    warn_of_mostly_rem(scored.stages, name);
  }
};

}  // namespace

const Adaptation& auto_adaptation() {
  static const AutoMixture kind;
  return kind;
}

}  // namespace dormouse
