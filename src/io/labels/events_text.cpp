// Writes a hypnogram as the text of BIDS events.
#include <array>
#include <cmath>
#include <vector>

#include "core/error.h"
#include "core/parallel.h"
#include "core/text.h"
#include "io/labels/hypnogram_file.h"
#include "io/text/table.h"

namespace dormouse {
namespace {

constexpr std::size_t kHeaderRoom = 1024;  // So that the rows need not move for a header.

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

std::string rows_text(const Hypnogram& hypnogram, Bout rows, Index first_epoch, char delimiter) {
  std::string text;
  const auto add = [&](std::string_view cell) { (text += delimiter) += cell; };
  // Thirteen digits hide the rounding of the product, and keep microseconds for 100 days.
  constexpr int kTimeDigits = 13;
  std::string duration;
  append_rounded(hypnogram.epoch_seconds, kTimeDigits, duration);
  for (Index i = rows.first; i < rows.end(); ++i) {
    append_rounded((first_epoch + i) * hypnogram.epoch_seconds, kTimeDigits, text);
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
  return format_event_rows(hypnogram, 0, delimiter).insert(0, text + '\n');
}

std::string format_event_rows(const Hypnogram& hypnogram, Index first_epoch, char delimiter) {
  constexpr Index kBlockRows = 1024;
  std::vector<std::string> blocks((hypnogram.epochs() + kBlockRows - 1) / kBlockRows);
  parallel_blocks(hypnogram.epochs(), kBlockRows, [&](Index first, Index count) {
    blocks[first / kBlockRows] = rows_text(hypnogram, {first, count}, first_epoch, delimiter);
  });
  std::size_t size = 0;
  for (const std::string& block : blocks) size += block.size();
  std::string text;
  text.reserve(size + kHeaderRoom);
  for (const std::string& block : blocks) text += block;
  return text;
}

}  // namespace dormouse
