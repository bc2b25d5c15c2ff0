#include "models/general/label_fit.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "classical/learners/softmax_fit.h"
#include "core/hypnogram.h"
#include "features/consistency/band_sample.h"
#include "models/general/animals/animals.h"
#include "nn/forward.h"

namespace dormouse::general {
namespace {

Matrix logs_of(Matrix probabilities) {
  constexpr float kMinProbability = 1e-4F;  // Labels must be able to overrule any certainty.
  for (float& value : probabilities.values) value = std::log(std::max(value, kMinProbability));
  return probabilities;
}

/// Each epoch's hidden values, the probabilities of the epoch and of its neighbours, and a
/// constant. The neighbours let the fit follow a scorer who puts boundaries early or late.
Matrix label_features(const LabelledReading& recording) {
  // The penalty is the same for every coefficient, so these set how freely each kind may move.
  constexpr float kHiddenScale = 0.2F;
  constexpr float kProbabilityScale = 3;
  const Index rows = recording.hidden.rows;
  Matrix features(rows, recording.hidden.columns + 3 * StateCount + 1, 1);
  for (Index r = 0; r < rows; ++r) {
    auto out = features.row(r).begin();
    for (const float value : recording.hidden.row(r)) *out++ = kHiddenScale * value;
    for (const Index near : {std::max<Index>(r - 1, 0), r, std::min(r + 1, rows - 1)}) {
      for (const float value : recording.probabilities.row(near))
        *out++ = kProbabilityScale * value;
    }
  }
  return features;
}

/// Gives each label its weight, which may be under 1 where the model erred, and the other rows 0.
std::vector<float> label_weights(const LabelledReading& recording, double epoch_seconds) {
  // A person who labels a stretch this long was not just mending errors.
  constexpr double kMinStretchSeconds = 300;
  // In a fair sample, the model has at most one error for so many labels that it agrees with, and
  // a few more by chance. Corrections together weigh no more than that.
  constexpr double kAgreedPerError = 4;
  constexpr double kFreeErrors = 4;
  constexpr double kMinRunWeight = 0.2;  // A model that is wrong throughout must still give way.
  constexpr Index kMaxGapEpochs = 3;     // So few artifacts do not end a stretch.
  std::vector<bool> is_labelled(recording.labels.size());
  std::vector<bool> is_error = is_labelled;
  for (Index r = 0; r < std::ssize(is_labelled); ++r) {
    is_labelled[r] = recording.labels[r] != kNoClass;
    is_error[r] = is_labelled[r] && argmax(recording.probabilities.row(r)) != recording.labels[r];
  }

  std::vector<bool> in_stretch = is_labelled;
  for (const Bout& gap : bouts_with(is_labelled, false)) {
    if (gap.length <= kMaxGapEpochs) std::fill_n(in_stretch.begin() + gap.first, gap.length, true);
  }
  std::vector<Index> scattered_errors;
  Index agreed = 0;
  for (const Bout& run : bouts_with(in_stretch, true)) {
    if (run.length * epoch_seconds >= kMinStretchSeconds) continue;
    for (Index r = run.first; r < run.end(); ++r) {
      if (is_error[r]) scattered_errors.push_back(r);
      if (is_labelled[r] && !is_error[r]) ++agreed;
    }
  }
  std::vector<float> weights(is_labelled.begin(), is_labelled.end());
  // Errors in a row are much like one error, so they must not pull as hard as separate ones.
  for (const Bout& run : bouts_with(is_error, true)) {
    std::fill_n(weights.begin() + run.first, run.length,
                std::max(kMinRunWeight, 1 / std::sqrt(run.length)));
  }
  for (const Index r : scattered_errors) {
    weights[r] = std::min<double>(
        weights[r], (kFreeErrors + agreed / kAgreedPerError) / scattered_errors.size());
  }
  return weights;
}

/// Says how far the model is still to be trusted, from 1 down to near 0, by how many more errors
/// the labels show than its own confidence foresaw.
double trust_after(const classical::SoftExamples& labelled) {
  constexpr double kPriorErrors = 3;
  double foreseen = kPriorErrors;
  double found = kPriorErrors;
  for (Index r = 0; r < labelled.targets.rows; ++r) {
    const int chosen = argmax(labelled.offsets.row(r));
    foreseen += labelled.weights[r] * (1 - std::exp(labelled.offsets(r, chosen)));
    found += labelled.weights[r] * (1 - labelled.targets(r, chosen));
  }
  return std::min(1.0, foreseen / found);
}

}  // namespace

Matrix fit_to_labels(const std::vector<LabelledReading>& recordings, double epoch_seconds) {
  constexpr Index kMaxLabels = 20000;  // of each recording; more would only take longer
  constexpr Index kMaxAnchors = 2000;
  // At full trust, the model's own view of the recording counts as much as so many labels. This and
  // the penalty were set on synthetic animals, with exact, careless and late scorers.
  constexpr double kAnchorWeight = 400;
  constexpr double kPenalty = 60;

  classical::SoftExamples examples;
  const auto add = [&](std::span<const float> features, std::span<const float> logits,
                       std::span<const float> target, double weight) {
    examples.features.append_row(features);
    examples.offsets.append_row(logits);
    examples.targets.append_row(target);
    examples.weights.push_back(static_cast<float>(weight));
  };
  for (const LabelledReading& recording : recordings) {
    const std::vector<float> weights = label_weights(recording, epoch_seconds);
    std::vector<Index> labelled;
    for (Index r = 0; r < std::ssize(weights); ++r) {
      if (weights[r] > 0) labelled.push_back(r);
    }
    if (labelled.empty()) continue;
    const Matrix features = label_features(recording);
    const Matrix logits = logs_of(recording.probabilities);
    for (const Index r : spread_evenly(labelled, kMaxLabels)) {
      std::array<float, StateCount> target{};
      target.at(recording.labels[r]) = 1;
      add(features.row(r), logits.row(r), target, weights[r]);
    }
  }

  const LabelledReading& scored = recordings.front();
  if (examples.weights.empty()) return {};
  const double trust = trust_after(examples);
  // Below this trust the model is plainly wrong about the animal, and its own view fades faster.
  constexpr double kLowTrust = 0.25;
  const double anchor_weight = kAnchorWeight * trust * std::min(1.0, trust / kLowTrust);
  const Matrix features = label_features(scored);
  const Matrix logits = logs_of(scored.probabilities);
  const std::vector<Index> anchors = spread_evenly(logits.rows, kMaxAnchors);
  for (const Index r : anchors) {
    add(features.row(r), logits.row(r), scored.probabilities.row(r),
        anchor_weight / anchors.size());
  }
  return classical::fit_softmax(examples, trust * kPenalty);
}

Matrix with_label_fit(const Matrix& fit, const LabelledReading& recording) {
  if (fit.empty()) return recording.probabilities;
  Matrix logits = logs_of(recording.probabilities);
  classical::add_logits(fit, label_features(recording), logits);
  nn::softmax_rows(logits);
  return logits;
}

}  // namespace dormouse::general
