#include "models/general/scoring.h"

#include <algorithm>

#include "core/diagnostics.h"
#include "features/consistency/band_sample.h"
#include "models/general/animals/animals.h"
#include "models/general/label_fit.h"
#include "models/general/self_check.h"

namespace dormouse::general {
namespace {

Index label_count(const UsableEpochs& epochs) {
  return std::ssize(epochs.labels) - std::ranges::count(epochs.labels, kNoClass);
}

/// Tells whether a recording has so much of both Wake and NREM that another would add nothing.
bool stands_alone(const Reading& reading, double epoch_seconds) {
  constexpr double kMinSeconds = 900;
  constexpr double kMinShare = 0.15;
  const ClassLabels states = likeliest(reading.network);
  const auto rarer = std::min(std::ranges::count(states, Wake), std::ranges::count(states, Nrem));
  return rarer * epoch_seconds >= kMinSeconds && rarer >= kMinShare * states.size();
}

/// Tells whether another recording can be read together with the scored one, and warns if not.
bool can_join(const OtherRecording& other, const UsableEpochs& epochs, const std::string& name) {
  if (other.epochs.bands == epochs.bands) return other.has_same_gain();
  warn("calibration-mismatch",
       "{}: its calibration is of a recording with other bands, as when one is a table or lacks "
       "the EMG. So it is "
       "read by itself, helped only by any labels. Calibrate on a recording of the same kind",
       name);
  return false;
}

/// Joins stretches from all over the other recordings, for some hours in all.
Matrix context_from(const std::vector<OtherRecording>& others, const UsableEpochs& epochs,
                    const std::string& name) {
  constexpr double kContextSeconds = 4 * 3600;
  constexpr Index kStretchEpochs = 128;
  const auto stretches =
      static_cast<Index>(kContextSeconds / epochs.bands.epoch_seconds / kStretchEpochs);
  Matrix context(0, epochs.log_powers.columns);
  for (const OtherRecording& other : others) {
    if (!can_join(other, epochs, name)) continue;
    const Matrix& rows = other.epochs.log_powers;
    for (const Index stretch : spread_evenly((rows.rows + kStretchEpochs - 1) / kStretchEpochs,
                                             1 + stretches / std::ssize(others))) {
      const Index first = stretch * kStretchEpochs;
      const Matrix part = rows_from(rows, first, std::min(kStretchEpochs, rows.rows - first));
      context.values.insert(context.values.end(), part.values.begin(), part.values.end());
      context.rows += part.rows;
    }
  }
  return context;
}

struct ReadingInContext {
  Reading own;
  bool has_contrast = false;  ///< The whole sequence holds both Wake and NREM.
};

/// Reads `epochs` with half of the context on either side, and returns only their own rows.
ReadingInContext read_in_context(const nn::Network& network, const UsableEpochs& epochs,
                                 Matrix context, bool keeps_hidden) {
  const Matrix& own = epochs.log_powers;
  const Index first = context.rows / 2;
  context.values.insert(context.values.begin() + first * context.columns, own.values.begin(),
                        own.values.end());
  context.rows += own.rows;
  const Reading all = read_epochs(network, context, epochs.bands, keeps_hidden);
  return {{rows_from(all.network, first, own.rows), rows_from(all.refit, first, own.rows),
           rows_from(all.hidden, first, own.rows)},
          has_wake_and_sleep(likeliest(all.network))};
}

/// Lists `own`, and then the readings of those other recordings that have labels.
std::vector<LabelledReading> with_others(LabelledReading own, const nn::Network& network,
                                         const std::vector<OtherRecording>& others) {
  std::vector<LabelledReading> labelled;
  labelled.push_back(std::move(own));
  for (const OtherRecording& other : others) {
    if (label_count(other.epochs) == 0) continue;
    Reading of_other = read_epochs(network, other.epochs.log_powers, other.epochs.bands, true);
    labelled.push_back({of_other.blended(), std::move(of_other.hidden), other.epochs.labels});
  }
  return labelled;
}

std::string agreement_with_labels(const UsableEpochs& epochs, const Matrix& probabilities) {
  Index agreed = 0;
  for (Index r = 0; r < probabilities.rows; ++r) {
    if (argmax(probabilities.row(r)) == epochs.labels[r]) ++agreed;
  }
  return fmt::format(". Before it learnt from the labels, it agreed with {} of the {}", agreed,
                     label_count(epochs));
}

}  // namespace

Scored score_epochs(const nn::Network& network, const UsableEpochs& epochs,
                    const std::vector<OtherRecording>& others, const std::string& name) {
  const double seconds = epochs.bands.epoch_seconds;
  const bool has_labels =
      label_count(epochs) > 0 || std::ranges::any_of(others, [](const OtherRecording& other) {
        return label_count(other.epochs) > 0;
      });
  Reading reading = read_epochs(network, epochs.log_powers, epochs.bands, has_labels);
  Index context_epochs = 0;
  bool has_contrast = false;
  if (!stands_alone(reading, seconds)) {
    Matrix context = context_from(others, epochs, name);
    context_epochs = context.rows;
    if (context_epochs > 0) {
      ReadingInContext joined = read_in_context(network, epochs, std::move(context), has_labels);
      reading = std::move(joined.own);
      has_contrast = joined.has_contrast;
    }
  }
  warn_if_unlike_training(epochs.log_powers.rows + context_epochs, seconds, name);

  const std::vector<LabelledReading> labelled =
      with_others({reading.blended(), std::move(reading.hidden), epochs.labels}, network, others);
  Scored scored{.probabilities =
                    with_label_fit(fit_to_labels(labelled, seconds), labelled.front())};
  warn_of_absent_stages(likeliest(scored.probabilities), seconds, has_contrast, name);
  warn_if_labels_are_not_followed(epochs.labels, scored.probabilities, name);
  scored.check = check_reading(epochs, reading, scored.probabilities, name);
  if (label_count(epochs) > 0)
    scored.check += agreement_with_labels(epochs, labelled.front().probabilities);
  return scored;
}

LastEpochReader reader_after(const nn::Network& network, const UsableEpochs& past,
                             const std::vector<OtherRecording>& others, const std::string& name) {
  Matrix sequence = context_from(others, past, name);
  for (Index r = 0; r < past.log_powers.rows; ++r) sequence.append_row(past.log_powers.row(r));
  if (sequence.rows == 0) return {};
  std::optional<Acquaintance> known;
  Reading reading = read_window(network, sequence, past.bands, known);
  // Sleep alone can pass for Wake. But no animal stays in one stage of sleep this long.
  constexpr double kLongestSleepSeconds = 1800;
  if (sequence.rows == past.log_powers.rows && !has_wake_and_sleep(likeliest(reading.network)) &&
      sequence.rows * past.bands.epoch_seconds < kLongestSleepSeconds)
    return {};
  const Matrix fit = fit_to_labels(with_others({reading.blended(), std::move(reading.hidden),
                                                ClassLabels(sequence.rows, kNoClass)},
                                               network, others),
                                   past.bands.epoch_seconds);
  return [&network, known, fit](const UsableEpochs& recent) mutable {
    Reading own = read_window(network, recent.log_powers, recent.bands, known);
    const Matrix all = with_label_fit(fit, {own.blended(), std::move(own.hidden)});
    return rows_from(all, all.rows - 1, 1);
  };
}

}  // namespace dormouse::general
