#include "models/classifiers/learner_classifier.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/parallel.h"
#include "train/rebalance.h"

namespace dormouse {
namespace {

constexpr Index kBlockEpochs = 512;

Matrix read_block(const FeatureSource& features, Index first, Index count) {
  Matrix block(count, features.layout().values_per_epoch());
  features.read(first, block.values);
  return block;
}

void add_examples(const TrainingRecording& recording, classical::Examples& examples) {
  const std::span<const int> all_labels = recording.training;
  std::vector<float>& values = examples.features.values;
  for (Index first = 0; first < std::ssize(all_labels); first += kBlockEpochs) {
    const Index count = std::min(kBlockEpochs, std::ssize(all_labels) - first);
    const auto labels = all_labels.subspan(first, count);
    if (std::ranges::count(labels, kNoClass) == count) continue;
    const Matrix block = read_block(*recording.features, first, count);
    for (Index i = 0; i < count; ++i) {
      if (labels[i] == kNoClass) continue;
      values.insert(values.end(), block.row(i).begin(), block.row(i).end());
      examples.labels.push_back(labels[i]);
      ++examples.features.rows;
    }
  }
}

/// An example that is drawn twice gets twice the weight. Copies would cost time, and could fall on
/// both sides when a learner holds examples out.
std::vector<double> example_weights(const Rebalance& rebalance, const ClassLabels& labels,
                                    Index classes, Random random) {
  const std::vector<double> of_class = class_weights(rebalance, labels, classes);
  std::vector<double> weights(labels.size());
  for (const Index i : draw_examples(rebalance, labels, classes, random)) {
    weights[i] += of_class[labels[i]];
  }
  return weights;
}

class LearnerClassifier final : public Classifier {
 public:
  LearnerClassifier(classical::LearnerPtr learner, ClassifierSetup& setup)
      : learner_(std::move(learner)),
        kind_(setup.settings.resolved().find("kind")->text),
        origin_(setup.settings.origin()),
        classes_(std::ssize(setup.classes)),
        rebalance_(parse_rebalance(setup.training.part("rebalance"), setup.classes)) {
    if (rebalance_.kind == Rebalance::Kind::ClassWeights && !learner_->uses_weights()) {
      setup.training.fail("rebalance", "cannot be class-weights: " + why_weights_have_no_effect());
    }
  }

  void fit(const TrainingSet& data, const TrainingRun& run) override {
    const FeatureLayout& layout = data.recordings.front().features->layout();
    check_one_frame(layout, kind_, origin_);
    if (rebalance_.kind == Rebalance::Kind::Oversample && !learner_->uses_weights()) {
      warn("ineffective-setting", "oversampling changes nothing: {}", why_weights_have_no_effect());
    }
    classical::Examples examples{.learner = kind_, .classes = data.classes};
    for (const FeatureColumn& column : layout.columns) {
      examples.columns.push_back({column.name, column.source == FeatureColumn::Source::Emg});
    }
    examples.features.columns = layout.values_per_epoch();
    for (const TrainingRecording& recording : data.recordings) add_examples(recording, examples);
    examples.weights =
        example_weights(rebalance_, examples.labels, classes_, run.random.stream("rebalance"));
    learner_->fit(std::move(examples), run.random.stream("learner"));
  }

  Prediction predict(const FeatureSource& standardized,
                     const std::string& /*name*/) const override {
    Matrix result(standardized.epochs(), classes_);
    const auto in_range = [](float x) { return std::abs(x) <= classical::kMaxFeature; };
    parallel_blocks(result.rows, kBlockEpochs, [&](Index first, Index count) {
      const Matrix block = read_block(standardized, first, count);
      std::ranges::copy(learner_->probabilities(block).values, &result(first, 0));
      for (Index i = 0; i < count; ++i) {
        if (std::ranges::all_of(block.row(i), in_range)) continue;
        // The model leaves such an epoch unscored, and says why.
        std::ranges::fill(result.row(first + i), std::numeric_limits<float>::quiet_NaN());
      }
    });
    return {.probabilities = std::move(result)};
  }

  void save(Store& store) const override { learner_->save(store); }

  void load(const Store& store, const FeatureLayout& layout) override {
    store.check(layout.frames_per_epoch == 1, "its classifier does not fit its features");
    learner_->load(store, layout.values_per_epoch(), classes_);
  }

 private:
  std::string why_weights_have_no_effect() const {
    return kind_ + " asks a single neighbour, whose weight is of no account. Raise `k`";
  }

  classical::LearnerPtr learner_;
  std::string kind_;
  Origin origin_;
  Index classes_;
  Rebalance rebalance_;
};

}  // namespace

ClassifierPtr classify_with(classical::LearnerPtr learner, ClassifierSetup& setup) {
  return std::make_unique<LearnerClassifier>(std::move(learner), setup);
}

void check_one_frame(const FeatureLayout& layout, const std::string& kind, const Origin& origin) {
  if (layout.frames_per_epoch != 1) {
    refuse(
        "{}: {} takes one row of features for each epoch, but these have {}. Use `features: "
        "bands` or `features: multitaper`",
        origin.describe(), kind, layout.frames_per_epoch);
  }
}

double read_cost(Settings& settings) {
  return settings.number("cost", 1, {.low = 1e-6, .high = 1e6});
}

Index read_members(Settings& settings) {
  return settings.integer("members", 100, {.low = 2, .high = 1000});
}

classical::Subspaces read_subspaces(Settings& settings) {
  return {
      .members = read_members(settings),
      .fraction = settings.number("eeg_fraction", 0.5, {.low = 0, .high = 1, .above_low = true})};
}

}  // namespace dormouse
