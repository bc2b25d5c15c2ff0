#include "analysis/detection.h"

#include <algorithm>
#include <span>

#include "core/error.h"
#include "core/hypnogram.h"

namespace dormouse {

void Detections::add(const std::vector<Stage>& reference, const std::vector<Stage>& predicted,
                     Stage stage) {
  ensure(reference.size() == predicted.size(), "an answer for each epoch");
  for (std::size_t i = 0; i < reference.size(); ++i)
    epochs += reference[i] != kUnscored && predicted[i] != kUnscored ? 1 : 0;
  for (const Bout& bout : bouts_with(reference, stage)) {
    if (bout.first == 0 || reference[bout.first - 1] == kUnscored ||
        predicted[bout.first] == kUnscored)
      continue;
    ++bouts;
    const auto answers = std::span(predicted).subspan(bout.first, bout.length);
    if (const auto found = std::ranges::find(answers, stage); found != answers.end())
      delays.push_back(static_cast<double>(found - answers.begin() + 1));
  }
  for (const Bout& run : bouts_with(predicted, stage)) {
    const auto is_other = [&](const Stage& label) { return label != stage && label != kUnscored; };
    if (std::ranges::all_of(std::span(reference).subspan(run.first, run.length), is_other))
      ++false_alarms;
  }
}

}  // namespace dormouse
