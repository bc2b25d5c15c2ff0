#include "models/general/training.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/diagnostics.h"
#include "core/parallel.h"
#include "models/general/animals/animals.h"
#include "models/general/network.h"
#include "models/survey/stage_survey.h"
#include "train/validation.h"

namespace dormouse::general {
namespace {

constexpr Index kEpochsPerBatch = 3 * kLongestTrained;

Index draw_length(Random& random) {
  constexpr std::array<Index, 6> kLengths{24, 96, 192, 384, 768, kLongestTrained};
  constexpr std::array kChances{0.02, 0.07, 0.18, 0.3, 0.28, 0.15};
  return kLengths.at(random.pick(kChances));
}

/// Appends `count` made-up recordings to a batch.
void add_synthetic(Index count, const Random& random, SequenceBatch& batch) {
  constexpr double kMinSeconds = 300;
  const Index first = std::ssize(batch.labels);
  batch.labels.resize(first + count * batch.length);
  batch.rows.resize(batch.labels.size() * InputCount);
  parallel_for(count, [&](Index i) {
    BandSet bands = draw_band_set(random.stream("bands", i));
    bands.epoch_seconds = std::max(bands.epoch_seconds, kMinSeconds / batch.length);
    const SyntheticRecording made = draw_recording(bands, batch.length, random.stream("animal", i));
    const Index start = first + i * batch.length;
    std::ranges::copy(made.labels, batch.labels.begin() + start);
    std::ranges::copy(network_input(made.log_powers, bands).values,
                      batch.rows.begin() + start * InputCount);
  });
}

/// Appends a stretch of a lab's recording that holds the epoch `around`.
void add_stretch(const UsableEpochs& epochs, Index around, Random& random, SequenceBatch& batch) {
  const Index length = batch.length;
  const Index first =
      std::clamp<Index>(around - random.below(length), 0, epochs.log_powers.rows - length);
  const Matrix input = network_input(rows_from(epochs.log_powers, first, length), epochs.bands);
  batch.rows.insert(batch.rows.end(), input.values.begin(), input.values.end());
  batch.labels.insert(batch.labels.end(), epochs.labels.begin() + first,
                      epochs.labels.begin() + first + length);
}

/// Scores the epochs that have a validation label.
Validation held_out_answers(const nn::Network& network,
                            const std::vector<TuningRecording>& recordings) {
  constexpr float kMinProbability = 1e-4F;  // One wrong label must not decide.
  Validation held_out;
  for (const auto& [epochs, labels] : recordings) {
    if (std::ranges::count(labels, kNoClass) == std::ssize(labels)) continue;
    Matrix found = read_epochs(network, epochs.log_powers, epochs.bands, false).blended();
    for (float& value : found.values) value = std::log(std::max(value, kMinProbability));
    for (Index r = 0; r < found.rows; ++r) {
      if (labels[r] == kNoClass) continue;
      held_out.logits.append_row(found.row(r));
      held_out.labels.push_back(labels[r]);
    }
  }
  return held_out;
}

void record_held_out(const Validation& held_out, PassRecord& record) {
  if (held_out.labels.empty()) return;
  record_validation(held_out, {survey::kStages.begin(), survey::kStages.end()}, record);
}

double agreement_of(const Validation& held_out) {
  double agreed = 0;
  for (Index r = 0; r < held_out.logits.rows; ++r)
    agreed += argmax(held_out.logits.row(r)) == held_out.labels[r] ? 1 : 0;
  return agreed / held_out.logits.rows;
}

}  // namespace

nn::Network pretrain(const SequenceTraining& settings, const Random& random) {
  const auto draw = [](Random own) {
    SequenceBatch batch{.length = draw_length(own)};
    add_synthetic(kEpochsPerBatch / batch.length, own, batch);
    return batch;
  };
  return train_on_sequences(untrained_network(random.stream("weights")), settings, draw, random);
}

TrainedNetwork fine_tune(const nn::Network& start, const std::vector<TuningRecording>& recordings,
                         const SequenceTraining& settings, const Random& random) {
  std::vector<std::pair<const UsableEpochs*, Index>> labelled;
  for (const TuningRecording& recording : recordings) {
    for (Index r = 0; r < std::ssize(recording.epochs.labels); ++r) {
      if (recording.epochs.labels[r] != kNoClass) labelled.emplace_back(&recording.epochs, r);
    }
  }
  const auto draw = [&](Random own) {
    SequenceBatch batch{.length = draw_length(own)};
    std::vector<std::pair<const UsableEpochs*, Index>> chosen(
        std::max<Index>(1, kEpochsPerBatch / batch.length / 2));
    for (auto& one : chosen) {
      one = labelled[own.below(std::ssize(labelled))];
      batch.length = std::min(batch.length, one.first->log_powers.rows);
    }
    for (const auto& [epochs, around] : chosen) add_stretch(*epochs, around, own, batch);
    add_synthetic(std::ssize(chosen), own, batch);
    return batch;
  };
  TrainedNetwork tuned;
  TrainingHistory& history = tuned.history;
  Validation after;
  const auto observe_pass = [&](PassRecord record, const nn::Network& network) {
    after = held_out_answers(network, recordings);
    record_held_out(after, record);
    history.passes.push_back(std::move(record));
  };
  tuned.network = train_on_sequences(start, settings, draw, random, observe_pass);
  history.kept_pass = std::ssize(history.passes);
  history.stop_reason = fmt::format("reached the limit of {} steps", settings.steps);
  if (after.labels.empty()) return tuned;

  const Validation before = held_out_answers(start, recordings);
  PassRecord untuned;
  record_held_out(before, untuned);
  note("On {} held-out epochs, agreement went from {:.1f}% to {:.1f}%", before.labels.size(),
       100 * agreement_of(before), 100 * agreement_of(after));
  if (history.passes.back().validation_loss <= untuned.validation_loss ||
      agreement_of(after) > agreement_of(before))
    return tuned;
  warn("fine-tuning-no-better",
       "fine-tuning fits the held-out labels no better, so the network is kept as it was. Unless "
       "it agrees well already, check the labels or label more animals");
  return {start};
}

}  // namespace dormouse::general
