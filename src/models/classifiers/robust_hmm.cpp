// A hidden Markov model with Student-t emissions, which artifacts cannot capture.
#include "core/diagnostics.h"
#include "models/classifiers/registry.h"
#include "models/classifiers/unsupervised.h"
#include "models/decoding/rem_checks.h"
#include "models/survey/stage_survey.h"

namespace dormouse {
namespace {

class RobustHmm final : public UnsupervisedClassifier {
 public:
  explicit RobustHmm(ClassifierSetup& setup)
      : UnsupervisedClassifier(setup),
        hmm_(setup.settings.number("degrees_of_freedom", 5, {.low = 1, .high = 1000})),
        rounds_(setup.settings.integer("rounds", 12, {.low = 0, .high = 1000})) {}

 private:
  /// Baum-Welch lets the state of a rare stage take in the edge of a common one, such as quiet
  /// Wake. Its result is dropped if it agrees with the survey on less than this share of some
  /// stage.
  static constexpr double kMinSurveyAgreement = 0.8;

  void learn(const TrainingSet& /*data*/, const Epochs& epochs, Random /*random*/) override {
    hmm_.start(epochs.series, epochs.surveyed, state_count());
    const classical::StudentHmm first = hmm_;
    for (Index round = 0; round < rounds_; ++round) hmm_.refine(epochs.series);
    if (rounds_ == 0) return;
    const ClassLabels states = hmm_.decode(epochs.series);
    if (survey::lowest_agreement(states, epochs.surveyed, state_count()) >= kMinSurveyAgreement)
      return;
    hmm_ = first;
    if (keeps_its_stages(states, epochs)) return;
    warn("clustering-failed",
         "{}: Baum-Welch led away from the stages, as it does when animals differ in gain or a "
         "stage is rare, so robust-hmm keeps its first estimate. It is best fitted to a day of one "
         "animal",
         epochs.name);
  }

  /// Tells whether most epochs of each state are still those that the survey gave it.
  bool keeps_its_stages(const ClassLabels& states, const Epochs& epochs) const {
    std::vector<Index> support(state_count());
    for (std::size_t i = 0; i < states.size(); ++i) {
      if (epochs.surveyed[i] == kNoClass) continue;
      support[states[i]] += states[i] == epochs.surveyed[i] ? 1 : -1;
    }
    return std::ranges::min(support) > 0;
  }

  Prediction apply(const classical::Series& series) const override {
    return {.probabilities = hmm_.posteriors(series).states};
  }

  void check(const std::vector<Stage>& scored, const std::string& name) const override {
    warn_of_unlikely_rem(scored, name);
  }

  void save_parameters(Store& store) const override { hmm_.save(store); }
  void load_parameters(const Store& store, Index columns) override {
    hmm_.load(store, state_count(), columns);
  }

  classical::StudentHmm hmm_;
  Index rounds_;
};

}  // namespace

ClassifierPtr make_robust_hmm(ClassifierSetup& setup) { return std::make_unique<RobustHmm>(setup); }

}  // namespace dormouse
