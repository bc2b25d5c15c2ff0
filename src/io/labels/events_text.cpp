// Writes a hypnogram as the text of BIDS events.
#include <array>
#include <charconv>
#include <cmath>

#include "core/error.h"
#include "io/labels/hypnogram_file.h"
#include "io/text/table.h"

namespace dormouse {
namespace {

/// Appends what `{:.6f}` gives, or n/a. Most of a hypnogram's text is these, so it is done by hand.
void append_probability(float value, std::string& text) {
  constexpr int kDecimals = 6;
  if (!(value >= 0 && value <= 1) || std::signbit(value)) {
    text += std::isnan(value) ? "n/a" : fmt::format("{:.6f}", value);
    return;
  }
  auto millionths = static_cast<int>(std::nearbyint(value * 1e6));  // The product is exact.
  std::array<char, kDecimals + 2> digits{0, '.'};
  for (int i = kDecimals + 1; i > 1; --i, millionths /= 10)
    digits.at(i) = static_cast<char>('0' + millionths % 10);
  digits[0] = static_cast<char>('0' + millionths);
  text.append(digits.data(), digits.size());
}

bool shows_confidence(const Hypnogram& hypnogram) {
  return !hypnogram.probabilities.empty() || !hypnogram.confidence.empty();
}

}  // namespace

std::string format_events(const Hypnogram& hypnogram, char delimiter) {
  std::string text = "onset";
  const auto add = [&](std::string_view cell) { (text += delimiter) += cell; };
  add("duration");
  add("stage");
  if (shows_confidence(hypnogram)) add("confidence");
  for (const Stage& stage : hypnogram.probabilities.empty() ? Stages() : hypnogram.classes) {
    add("p_" + stage.name());
  }
  if (!hypnogram.manual.empty()) add("source");
  if (!hypnogram.flagged.empty()) add("flagged");
  if (!hypnogram.reasons.empty()) add("reason");
  return text + '\n' + format_event_rows(hypnogram, 0, delimiter);
}

std::string format_event_rows(const Hypnogram& hypnogram, Index first_epoch, char delimiter) {
  std::string text;
  const auto add = [&](std::string_view cell) { (text += delimiter) += cell; };
  // Thirteen digits hide the rounding of the product, and keep microseconds for 100 days.
  const auto append_seconds = [](double seconds, std::string& to) {
    std::array<char, 32> digits{};
    to.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), seconds,
                                           std::chars_format::general, 13)
                                 .ptr);
  };
  std::string duration;
  append_seconds(hypnogram.epoch_seconds, duration);
  for (Index i = 0; i < hypnogram.epochs(); ++i) {
    append_seconds((first_epoch + i) * hypnogram.epoch_seconds, text);
    add(duration);
    add(hypnogram.stages[i].name());
    if (shows_confidence(hypnogram))
      append_probability(hypnogram.confidence.empty() ? NAN : hypnogram.confidence[i],
                         text += delimiter);
    if (!hypnogram.probabilities.empty()) {
      for (const float value : hypnogram.probabilities.row(i))
        append_probability(value, text += delimiter);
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
