#include "workflows/common/corrections.h"

#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/order_statistics.h"
#include "features/consistency/band_sample.h"
#include "features/consistency/hypnogram_checks.h"
#include "features/consistency/label_checks.h"

namespace dormouse::workflows {
namespace {

/// Lists the epochs to which a model gave a stage, except flagged ones and artifacts.
std::vector<Index> model_rows_of(const Hypnogram& labels) {
  std::vector<Index> rows;
  for (Index epoch = 0; epoch < labels.epochs(); ++epoch) {
    const Stage& stage = labels.stages[epoch];
    if (stage == kUnscored || stage == kArtifact || is_manual(labels, epoch)) continue;
    if (labels.flagged.empty() || !labels.flagged[epoch]) rows.push_back(epoch);
  }
  return rows;
}

/// Tells whether a person's labels are a fair sample: most lie in long stretches, and they hold
/// each stage that the model found.
bool is_fair_sample(const Hypnogram& labels, const std::vector<Index>& model_rows) {
  constexpr double kMinStretchSeconds = 300;  // A model is rarely wrong for as long.
  constexpr double kMinShareInStretches = 0.75;
  // A stage with a smaller share of the model's rows may be one that the recording lacks.
  constexpr double kMinStageShare = 0.01;
  std::vector<bool> by_hand(labels.epochs());
  for (Index epoch = 0; epoch < labels.epochs(); ++epoch) by_hand[epoch] = is_manual(labels, epoch);
  Index in_stretches = 0;
  for (const Bout& run : bouts_with(by_hand, true)) {
    if (run.length * labels.epoch_seconds >= kMinStretchSeconds) in_stretches += run.length;
  }
  if (in_stretches < kMinShareInStretches * std::ranges::count(by_hand, true)) return false;
  const std::vector<Stage> trusted = trusted_stages(labels);
  return std::ranges::all_of(distinct_stages(labels.stages), [&](const Stage& stage) {
    const auto has_stage = [&](Index epoch) { return labels.stages[epoch] == stage; };
    return std::ranges::count(trusted, stage) >= kMinCalibrationEpochs ||
           std::ranges::count_if(model_rows, has_stage) < kMinStageShare * labels.epochs();
  });
}

/// Tells whether a person's labels mostly agree with the model beneath them, so that they are
/// examples and not corrections. A preset that was fitted to corrections may agree with them too.
bool agree_with_model(const Hypnogram& labels, const std::vector<Stage>& trusted) {
  constexpr double kMinShare = 2.0 / 3;  // Two models differ on about half of the hardest epochs.
  if (labels.probabilities.empty()) return false;
  Index compared = 0;
  Index agreeing = 0;
  for (Index epoch = 0; epoch < labels.epochs(); ++epoch) {
    const int given = class_of(trusted[epoch], labels.classes);
    if (given == kNoClass || std::isnan(labels.probabilities(epoch, 0))) continue;
    ++compared;
    if (argmax(labels.probabilities.row(epoch)) == given) ++agreeing;
  }
  return compared > 0 && agreeing >= kMinShare * compared;
}

/// Leaves out the least confident rows of each stage, and thins the rest so that fitting is quick.
std::vector<Index> confident_rows(const Hypnogram& labels, std::vector<Index> rows) {
  // Leaving out more would make the stages look narrower and further apart than they are.
  constexpr double kDoubtfulShare = 0.02;
  constexpr Index kMaxRows = 5000;
  if (labels.confidence.empty()) return spread_evenly(rows, kMaxRows);
  for (const Stage& stage : distinct_stages(labels.stages)) {
    std::vector<float> confidences;
    for (const Index epoch : rows) {
      const float confidence = labels.confidence[epoch];
      if (labels.stages[epoch] == stage && confidence >= 0) confidences.push_back(confidence);
    }
    if (confidences.empty()) continue;
    const double min_confidence = quantile(confidences, kDoubtfulShare, Between::Lower);
    std::erase_if(rows, [&](Index epoch) {
      return labels.stages[epoch] == stage && labels.confidence[epoch] < min_confidence;
    });
  }
  return spread_evenly(rows, kMaxRows);
}

/// Chooses the model's rows that are to stand in beside a person's labels, which may be none.
std::vector<Index> stand_in_rows(const Recording& recording, const Hypnogram& labels,
                                 const std::vector<Stage>& trusted, bool only_calibrates) {
  const std::vector<Index> rows = model_rows_of(labels);
  if (rows.empty() || distinct_stages(trusted).empty() || is_fair_sample(labels, rows)) return {};
  if (only_calibrates && agree_with_model(labels, trusted)) return {};
  if (!labels_discredit(recording, labels.epoch_seconds, trusted, labels.stages)) {
    return confident_rows(labels, rows);
  }
  note("{}: the earlier model's stages fit the signal poorly, so only the manual labels are used",
       recording.name);
  return {};
}

}  // namespace

std::vector<Stage> labels_to_fit(const Recording& recording, const Hypnogram& labels,
                                 bool only_calibrates) {
  std::vector<Stage> stages = trusted_stages(labels);
  const std::vector<Index> stand_ins = stand_in_rows(recording, labels, stages, only_calibrates);
  check_labels(recording, labels.epoch_seconds,
               stand_ins.empty() ? manual_stages(labels) : labels.stages);
  if (stand_ins.empty()) return stages;
  note(
      "{}: the {} manual labels are not a fair sample of the stages, so {} epochs that the earlier "
      "model was confident of are used beside them. To use yours alone, label long stretches that "
      "hold every stage",
      recording.name, labels.epochs() - std::ranges::count(stages, kUnscored), stand_ins.size());
  for (const Index epoch : stand_ins) stages[epoch] = labels.stages[epoch];
  return stages;
}

}  // namespace dormouse::workflows
