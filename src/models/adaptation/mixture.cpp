// Mixture z-scoring from labels (Barger et al. 2019).
#include <algorithm>

#include "core/error.h"
#include "core/text.h"
#include "features/epoch_summary.h"
#include "models/adaptation/gain_checks.h"
#include "models/adaptation/kinds.h"

namespace dormouse {
namespace {

/// Uses each recording's own labels where they suffice, and otherwise all of its animal's.
std::vector<Scaling> mixture_scalings(const std::vector<LabelledFeatures>& recordings,
                                      const TrainingStatistics& learnt) {
  std::vector<Scaling> scalings;
  for (const LabelledFeatures& recording : recordings) {
    if (label_shortfalls({recording}, learnt).empty()) {
      scalings.push_back(mixture_from_labels({recording}, learnt));
      continue;
    }
    std::vector<LabelledFeatures> animal = recordings;
    std::erase_if(animal, [&](const auto& other) { return other.subject != recording.subject; });
    scalings.push_back(mixture_from_labels(animal, learnt));
  }
  return scalings;
}

class Mixture final : public Adaptation {
 public:
  LabelUse label_use() const override { return LabelUse::Required; }

  std::vector<Scaling> fit(const std::vector<LabelledFeatures>& recordings,
                           TrainingStatistics& learnt) const override {
    std::vector<Scaling> scalings = mixture_scalings(recordings, learnt);
    std::vector<LabelledFeatures> summaries = recordings;
    for (LabelledFeatures& one : summaries) one.features = epoch_summaries(*one.features);
    learnt.description =
        ClassDescription::learn(recordings, scalings, summaries,
                                mixture_scalings(summaries, learnt), std::ssize(learnt.classes));
    return scalings;
  }

  Scaling estimate(const Animal& animal, const TrainingStatistics& learnt) const override {
    warn_of_unequal_gains(animal.recordings);
    return mixture_from_labels(animal.recordings, learnt);
  }
};

}  // namespace

const Adaptation& mixture_adaptation() {
  static const Mixture kind;
  return kind;
}

std::vector<std::string> label_shortfalls(const std::vector<LabelledFeatures>& recordings,
                                          const TrainingStatistics& learnt) {
  std::vector<Index> epochs(learnt.classes.size());
  for (const LabelledFeatures& recording : recordings) {
    for (Index i = 0; i < recording.features->epochs(); ++i) {
      const int label = recording.labels[i];
      if (label != kNoClass && recording.features->faults()[i] == Fault::None) ++epochs[label];
    }
  }
  std::vector<std::string> lacking;
  for (std::size_t c = 0; c < learnt.classes.size(); ++c) {
    if (learnt.weights[c] == 0 || epochs[c] >= kMinCalibrationEpochs) continue;
    lacking.push_back(fmt::format("{} has {}", learnt.classes[c].name(), epochs[c]));
  }
  return lacking;
}

Scaling mixture_from_labels(const std::vector<LabelledFeatures>& recordings,
                            const TrainingStatistics& learnt) {
  ensure(!recordings.empty(), "a recording to calibrate from");
  const std::vector<std::string> short_classes = label_shortfalls(recordings, learnt);
  if (!short_classes.empty()) {
    refuse(
        "{}: mixture z-scoring needs at least {} labelled epochs of each stage, but {}. Label more "
        "of them, or use labels from another recording of this animal. To score with fewer, add "
        "--standardize auto",
        names_of(recordings), kMinCalibrationEpochs, join(short_classes, " and "));
  }
  ClassMoments moments(std::ssize(learnt.classes),
                       std::ssize(recordings.front().features->layout().columns));
  for (const auto& recording : recordings) moments.add(*recording.features, recording.labels);
  return moments.mixture(learnt.weights);
}

}  // namespace dormouse
