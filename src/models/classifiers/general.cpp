// The built-in model. Its parts are in models/general/.
#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "models/adaptation/gain_checks.h"
#include "models/classifiers/registry.h"
#include "models/general/animals/animals.h"
#include "models/general/network.h"
#include "models/general/scoring.h"
#include "models/general/training.h"
#include "models/survey/stage_survey.h"
#include "nn/sequence.h"

namespace dormouse {
namespace {

bool is_same_recording(const FeatureSource& a, const FeatureSource& b) {
  return &a == &b || (a.epochs() == b.epochs() && read_all(a) == read_all(b));
}

class General final : public Classifier {
 public:
  explicit General(ClassifierSetup& setup)
      : epoch_seconds_(setup.extractor->epoch_seconds()),
        wants_emg_(setup.extractor->needs_emg()),
        is_tuned_(setup.settings.flag("fine_tune", false)) {
    for (const Stage& stage : setup.classes) {
      states_.push_back(class_of(stage, {survey::kStages.begin(), survey::kStages.end()}));
    }
    if (states_.size() != general::StateCount || std::ranges::count(states_, kNoClass) > 0) {
      setup.settings.fail("kind",
                          "general gives Wake, NREM and REM, so `stages` must be those three");
    }
    if (!setup.extractor->key().starts_with("{kind: general-bands")) {
      setup.settings.fail("kind", "general reads only `features: general-bands`");
    }
    if (!is_tuned_) return;
    tuning_.steps = setup.training.integer("steps", tuning_.steps, {.low = 1});
    tuning_.learning_rate = setup.training.section("optimizer")
                                .number("learning_rate", tuning_.learning_rate, kPositive);
  }

  bool is_network() const override { return is_tuned_; }
  bool needs_labels() const override { return is_tuned_; }
  bool adapts_itself() const override { return true; }
  Index parameter_count() const override { return network().parameter_count(); }
  void start_from(const Classifier& other) override {
    network_ = dynamic_cast<const General&>(other).network();
  }

  void fit(const TrainingSet& data, const TrainingRun& run) override {
    std::vector<general::TuningRecording> recordings;
    recordings.reserve(data.recordings.size());
    for (const TrainingRecording& recording : data.recordings) {
      recordings.push_back({usable(*recording.features, recording.training),
                            usable(*recording.features, recording.validation).labels});
    }
    TrainedNetwork tuned = general::fine_tune(network(), recordings, tuning_, run.random);
    network_ = std::move(tuned.network);
    history_ = std::move(tuned.history);
    for (PassRecord& pass : history_.passes) {
      const std::vector<double> by_state = pass.class_f1;
      for (std::size_t c = 0; c < by_state.size(); ++c) pass.class_f1[c] = by_state[states_[c]];
    }
  }

  std::optional<TrainingHistory> history() const override {
    return history_.passes.empty() ? std::nullopt : std::optional(history_);
  }

  Prediction predict(const FeatureSource& features, const std::string& name) const override {
    return predict_for_animal(features, name, {});
  }

  Prediction predict_for_animal(const FeatureSource& features, const std::string& name,
                                const std::vector<LabelledFeatures>& animal) const override {
    ClassLabels labels;
    std::vector<general::OtherRecording> others;
    for (const LabelledFeatures& known : animal) {
      if (!is_same_recording(*known.features, features)) {
        others.push_back({usable(*known.features, known.labels),
                          [&] { return suits_gain(features, name, known); }});
        continue;
      }
      labels.resize(known.labels.size(), kNoClass);
      for (std::size_t i = 0; i < labels.size(); ++i) {
        if (known.labels[i] != kNoClass) labels[i] = known.labels[i];
      }
    }
    std::erase_if(others, [](const auto& other) { return other.epochs.positions.empty(); });
    const general::UsableEpochs epochs = usable(features, labels);
    warn_if_no_emg(epochs.bands, name);
    Prediction prediction{.probabilities = Matrix(features.epochs(), general::StateCount, NAN)};
    if (epochs.positions.empty()) return prediction;
    const general::Scored scored = general::score_epochs(network(), epochs, others, name);
    for (Index r = 0; r < scored.probabilities.rows; ++r) {
      for (Index c = 0; c < general::StateCount; ++c) {
        prediction.probabilities(epochs.positions[r], c) = scored.probabilities(r, states_[c]);
      }
    }
    prediction.check = scored.check;
    return prediction;
  }

  EpochReach reach() const override { return {.before = nn::reach_of(network())}; }

  EpochClassifier for_live(const FeatureSource& past, const std::string& name,
                           const std::vector<LabelledFeatures>& animal) const override {
    const general::UsableEpochs epochs = usable(past, {});
    warn_if_no_emg(epochs.bands, name);
    const double seconds = epochs.log_powers.rows * epoch_seconds_;
    std::vector<general::OtherRecording> others;
    for (const LabelledFeatures& known : animal) {
      const auto has_same_gain = [&] {
        return seconds < kSecondsToJudgeGain || suits_gain(past, name, known);
      };
      others.push_back({usable(*known.features, known.labels), has_same_gain});
    }
    std::erase_if(others, [](const auto& other) { return other.epochs.positions.empty(); });
    const general::LastEpochReader read = general::reader_after(network(), epochs, others, name);
    if (!read) return {};
    return [this, read](const FeaturesPtr& recent, Index epoch) {
      general::UsableEpochs own = usable(*recent, {});
      const Index count = std::ranges::upper_bound(own.positions, epoch) - own.positions.begin();
      own.log_powers = general::rows_from(own.log_powers, 0, count);
      const Matrix by_state = read(own);
      Prediction prediction{Matrix(1, general::StateCount)};
      for (Index c = 0; c < general::StateCount; ++c)
        prediction.probabilities(0, c) = by_state(0, states_[c]);
      return prediction;
    };
  }

  /// The built-in network is stored too, so that the file scores alike in a later release.
  void save(Store& store) const override {
    nn::save_network(network(), store.add_group("network"));
    if (!history_.passes.empty()) save_history(history_, store.add_group("history"));
  }

  void load(const Store& store, const FeatureLayout& /*layout*/) override {
    network_ = nn::load_network(store.group("network"));
    if (store.has("history")) history_ = load_history(store.group("history"));
    store.check(network_->takes_sequences() && network_->input.channels == general::InputCount &&
                    network_->layers.back().outputs == general::StateCount &&
                    network_->layers.back().kernel.time == 1,
                "its network is not one of general");
  }

 private:
  const nn::Network& network() const { return network_ ? *network_ : general::built_in_network(); }

  general::UsableEpochs usable(const FeatureSource& features, ClassLabels labels) const {
    for (int& label : labels) label = label == kNoClass ? kNoClass : states_[label];
    return general::usable_epochs(features, labels, epoch_seconds_);
  }

  void warn_if_no_emg(const general::BandSet& bands, const std::string& name) const {
    if (!wants_emg_ || bands.has_emg) return;
    warn("scored-without-emg",
         "{}: there is no EMG, so REM and quiet Wake are less sure. If there is one under another "
         "name, give it with {}",
         name, bands.is_table ? "--columns emg=NAME" : "--emg NAME");
  }

  static bool suits_gain(const FeatureSource& features, const std::string& name,
                         const LabelledFeatures& other) {
    if (have_same_gains(features, *other.features)) return true;
    warn("calibration-mismatch",
         "{}: its gain is unlike that of {}, so it is read by itself, helped only by "
         "any labels. Check that both are of one animal and one amplifier",
         name, other.name);
    return false;
  }

  double epoch_seconds_;
  bool wants_emg_;
  bool is_tuned_;
  std::vector<int> states_;  ///< the network's output for each class
  SequenceTraining tuning_ = general::kFineTuning;
  TrainingHistory history_;
  std::optional<nn::Network> network_;  ///< in place of the built-in one
};

}  // namespace

ClassifierPtr make_general(ClassifierSetup& setup) { return std::make_unique<General>(setup); }

}  // namespace dormouse
