// The model is a softmax regression on band levels and on what `general` makes of them, for an
// epoch and its two neighbours. It is linear, so it cannot learn a wrong label by heart.
#include "models/audit/second_opinion.h"

#include <algorithm>
#include <cmath>

#include <iterator>
#include "classical/learners/softmax_fit.h"
#include "core/format.h"
#include "core/parallel.h"
#include "features/consistency/band_sample.h"
#include "models/general/network.h"
#include "models/general/reading.h"
#include "models/survey/stage_survey.h"
#include "nn/forward.h"

namespace dormouse {
namespace {

constexpr Index kOpinionFolds = 5;

/// The labelled epochs of all recordings, a row for each.
struct LabelledRows {
  struct Place {
    std::size_t recording;
    Index epoch;
    int label;
    Index fold;
  };
  Matrix features;
  Matrix
      offsets;  ///< These are the logits before any label is seen, which matter if there are few.
  std::vector<Place> places;
};

void add_rows(const general::UsableEpochs& epochs, std::size_t recording, const Stages& classes,
              LabelledRows& rows) {
  constexpr float kMinProbability = 1e-3F;
  constexpr float kUnknownStageLogit = -3;
  // A wrong run of labels must lie in one fold, so that its neighbours cannot vouch for it.
  constexpr double kBlockSeconds = 240;
  const Matrix levels = general::network_input(epochs.log_powers, epochs.bands);
  Matrix logits =
      general::read_epochs(general::built_in_network(), epochs.log_powers, epochs.bands, false)
          .blended();
  for (float& value : logits.values) value = std::log(std::max(value, kMinProbability));
  for (Index r = 0; r < logits.rows; ++r) {
    if (epochs.labels[r] == kNoClass) continue;
    std::vector<float> row = {1};
    for (const Index near : {std::max<Index>(r - 1, 0), r, std::min(r + 1, logits.rows - 1)}) {
      std::ranges::copy(logits.row(near), std::back_inserter(row));
      std::ranges::copy(levels.row(near).first(general::LevelCount), std::back_inserter(row));
    }
    rows.features.append_row(row);
    row.clear();
    for (const Stage& stage : classes) {
      const int state = class_of(stage, {survey::kStages.begin(), survey::kStages.end()});
      row.push_back(state == kNoClass ? kUnknownStageLogit : logits(r, state));
    }
    rows.offsets.append_row(row);
    const auto block =
        static_cast<Index>(epochs.positions[r] * epochs.bands.epoch_seconds / kBlockSeconds);
    rows.places.push_back({recording, epochs.positions[r], epochs.labels[r],
                           (block + static_cast<Index>(recording)) % kOpinionFolds});
  }
}

/// Fits to the rows of the other folds, and gives probabilities for the rows `own`.
Matrix opinion_of(const LabelledRows& rows, const std::vector<Index>& own,
                  const std::vector<Index>& others) {
  constexpr Index kMaxExamples = 30000;  // More would only take longer.
  constexpr double kPenalty = 3;
  const std::vector<Index> chosen = spread_evenly(others, kMaxExamples);
  Matrix logits = general::rows_at(rows.offsets, own);
  if (!chosen.empty()) {
    classical::SoftExamples examples{
        general::rows_at(rows.features, chosen), general::rows_at(rows.offsets, chosen),
        Matrix(std::ssize(chosen), rows.offsets.columns), std::vector<float>(chosen.size(), 1)};
    for (Index i = 0; i < std::ssize(chosen); ++i)
      examples.targets(i, rows.places[chosen[i]].label) = 1;
    classical::add_logits(classical::fit_softmax(examples, kPenalty),
                          general::rows_at(rows.features, own), logits);
  }
  nn::softmax_rows(logits);
  return logits;
}

}  // namespace

std::vector<Matrix> out_of_fold_probabilities(const std::vector<AuditedRecording>& recordings,
                                              const Stages& classes, double epoch_seconds,
                                              bool reads_emg) {
  const ExtractorPtr extractor = make_extractor(
      Settings(parse_yaml(fmt::format("{{kind: general-bands, emg: {}}}", reads_emg), {})),
      epoch_seconds);
  std::vector<Matrix> probabilities;
  LabelledRows rows;
  for (std::size_t i = 0; i < recordings.size(); ++i) {
    ClassLabels labels = recordings[i].labels;
    probabilities.emplace_back(std::ssize(labels), std::ssize(classes), NAN);
    if (std::ranges::count(labels, kNoClass) == std::ssize(labels)) continue;
    const FeaturesPtr features = recordings[i].observations->features(*extractor);
    labels.resize(features->epochs(), kNoClass);
    add_rows(general::usable_epochs(*features, labels, epoch_seconds), i, classes, rows);
  }
  parallel_for(kOpinionFolds, [&](Index fold) {
    std::vector<Index> own;
    std::vector<Index> others;
    for (Index r = 0; r < std::ssize(rows.places); ++r)
      (rows.places[r].fold == fold ? own : others).push_back(r);
    const Matrix found = opinion_of(rows, own, others);
    for (Index i = 0; i < found.rows; ++i) {
      const LabelledRows::Place& place = rows.places[own[i]];
      std::ranges::copy(found.row(i), probabilities[place.recording].row(place.epoch).begin());
    }
  });
  return probabilities;
}

}  // namespace dormouse
