#include "models/artifacts/marked_epochs.h"

#include <algorithm>
#include <utility>

namespace dormouse {
namespace {

class FeaturesWithoutArtifacts final : public FeatureSource {
 public:
  FeaturesWithoutArtifacts(FeaturesPtr features, const std::vector<bool>& artifacts)
      : features_(std::move(features)), faults_(features_->faults()) {
    for (std::size_t i = 0; i < faults_.size(); ++i) {
      if (artifacts[i] && faults_[i] == Fault::None) faults_[i] = Fault::Artifact;
    }
  }

  const FeatureLayout& layout() const override { return features_->layout(); }
  const std::vector<Fault>& faults() const override { return faults_; }
  void read(Index first, std::span<float> out) const override { features_->read(first, out); }

 private:
  FeaturesPtr features_;
  std::vector<Fault> faults_;
};

/// Without stage labels, no epoch is known to be clean. A person has probably looked at those up
/// to the last mark, whereas later ones may hold the very artifacts that are to be found. So this
/// drops the later ones from `clean`, but keeps enough to hold every stage.
void keep_reviewed_part(ArtifactExamples& examples, double epoch_seconds) {
  constexpr double kMinCleanSeconds = 2400;  // A mouse goes through several sleep cycles in this.
  const std::vector<bool>& marked = examples.marked;
  const Index end = marked.rend() - std::find(marked.rbegin(), marked.rend(), true);
  if (end == 0) return;
  double seconds = 0;
  for (Index i = 0; i < std::ssize(marked); ++i) {
    if (i >= end && seconds >= kMinCleanSeconds) examples.clean[i] = false;
    if (examples.clean[i]) seconds += epoch_seconds;
  }
}

}  // namespace

std::vector<bool> marked_epochs(const LabelledRecording& recording, const StageMap& stages,
                                Index epochs) {
  std::vector<bool> marked = recording.flagged;
  marked.resize(epochs);
  if (stages(kArtifact) != kUnscored) return marked;
  for (const std::vector<Stage>* labels : {&recording.labels, &recording.validation}) {
    for (Index i = 0; i < std::min(epochs, std::ssize(*labels)); ++i) {
      if ((*labels)[i] == kArtifact) marked[i] = true;
    }
  }
  return marked;
}

FeaturesPtr without_artifacts(FeaturesPtr features, const std::vector<bool>& artifacts) {
  if (std::ranges::count(artifacts, true) == 0) return features;
  return std::make_shared<FeaturesWithoutArtifacts>(std::move(features), artifacts);
}

std::optional<ArtifactDetector> detector_for(const std::vector<LabelledRecording>& recordings,
                                             const StageMap& stages, const TrainingSet& data,
                                             bool is_supervised) {
  if (class_of(kArtifact, stages.classes()) != kNoClass) return {};
  std::vector<ArtifactExamples> all;
  bool any_marked = false;
  for (const TrainingRecording& entry : data.recordings) {
    const auto source =
        std::ranges::find(recordings, entry.observations, &LabelledRecording::observations);
    ArtifactExamples examples{entry.features,
                              marked_epochs(*source, stages, entry.features->epochs())};
    for (const int label : entry.training) examples.clean.push_back(label != kNoClass);
    if (!is_supervised) keep_reviewed_part(examples, data.extractor->epoch_seconds());
    any_marked = any_marked || std::ranges::count(examples.marked, true) > 0;
    all.push_back(std::move(examples));
  }
  return any_marked ? ArtifactDetector::learn(all) : std::nullopt;
}

}  // namespace dormouse
