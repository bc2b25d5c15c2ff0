// Writes a hypnogram as the text of BIDS events.
#include <cmath>

#include "core/error.h"
#include "io/labels/hypnogram_file.h"
#include "io/text/table.h"

namespace dormouse {

std::string format_events(const Hypnogram& hypnogram, char delimiter) {
  const bool has_probabilities = !hypnogram.probabilities.empty();
  const bool has_confidence = has_probabilities || !hypnogram.confidence.empty();
  std::string text = "onset";
  const auto add = [&](std::string_view cell) { (text += delimiter) += cell; };
  const auto add_probability = [&](float value) {
    add(std::isnan(value) ? "n/a" : fmt::format("{:.6f}", value));
  };
  add("duration");
  add("stage");
  if (has_confidence) add("confidence");
  for (const Stage& stage : has_probabilities ? hypnogram.classes : Stages()) {
    add("p_" + stage.name());
  }
  if (!hypnogram.manual.empty()) add("source");
  if (!hypnogram.flagged.empty()) add("flagged");
  if (!hypnogram.reasons.empty()) add("reason");
  text += '\n';

  // Thirteen digits hide the rounding of the product, and keep microseconds for 100 days.
  const std::string duration = fmt::format("{:.13g}", hypnogram.epoch_seconds);
  for (Index i = 0; i < hypnogram.epochs(); ++i) {
    text += fmt::format("{:.13g}", i * hypnogram.epoch_seconds);
    add(duration);
    add(hypnogram.stages[i].name());
    if (has_confidence)
      add_probability(hypnogram.confidence.empty() ? NAN : hypnogram.confidence[i]);
    if (has_probabilities) {
      for (const float value : hypnogram.probabilities.row(i)) add_probability(value);
    }
    if (!hypnogram.manual.empty()) add(hypnogram.manual[i] ? "manual" : "model");
    if (!hypnogram.flagged.empty()) add(hypnogram.flagged[i] ? "true" : "false");
    if (!hypnogram.reasons.empty()) {
      add(hypnogram.reasons[i].empty() ? "n/a" : csv_field(hypnogram.reasons[i], delimiter));
    }
    text += '\n';
  }
  return text;
}

}  // namespace dormouse
