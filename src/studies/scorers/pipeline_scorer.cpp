// Our own pipeline as a scorer.
#include "models/model.h"
#include "studies/scorers/scorer.h"

namespace dormouse {
namespace {

class PipelineScorer final : public Scorer {
 public:
  PipelineScorer(const Yaml& description, double epoch_seconds)
      : model_(description, epoch_seconds) {}

  const Yaml& description() const override { return model_.description(); }

  ScorerNeeds needs() const override {
    return {.emg = model_.needs_emg(),
            .training_labels = model_.needs_labels(),
            .calibration_classes = model_.calibration_classes(),
            .has_fixed_weights = !model_.mixture_weights().empty(),
            .all_threads = model_.has_network()};
  }

  double epoch_seconds() const override { return model_.epoch_seconds(); }
  const Stages& classes() const override { return model_.classes(); }
  Stages known_stages() const override { return model_.known_stages(); }
  std::vector<Stage> in_own_stages(const std::vector<Stage>& labels) const override {
    return model_.in_own_stages(labels);
  }

  void fit(const std::vector<LabelledRecording>& recordings, const FitContext& context) override {
    model_.fit(recordings, context);
  }

  AnimalScorer adapt_to(const TestAnimal& animal) const override {
    // A model that can do without labels is given none, as that is what a study of it measures.
    ScoreOptions options;
    if (model_.needs_calibration()) {
      options.calibration = model_.calibrate(animal.calibration);
    } else if (!animal.tested.empty()) {
      options.calibration = model_.calibrate(animal.tested);
    }
    return
        [this, options](const Observations& recording) { return model_.score(recording, options); };
  }

  std::optional<TrainingHistory> history() const override { return model_.history(); }
  void save(const Path& model_file) const override { model_.save(model_file); }

 private:
  Model model_;
};

}  // namespace

ScorerPtr make_scorer(const Yaml& description, double epoch_seconds) {
  return std::make_unique<PipelineScorer>(description, epoch_seconds);
}

}  // namespace dormouse
