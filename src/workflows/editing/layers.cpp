#include "workflows/editing/layers.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace dormouse::workflows {
namespace {

void recover_model_label(Hypnogram& hypnogram, Index epoch) {
  hypnogram.stages[epoch] = kUnscored;
  if (hypnogram.confidence.empty()) return;
  hypnogram.confidence[epoch] = NAN;
  if (hypnogram.probabilities.empty()) return;
  const auto probabilities = hypnogram.probabilities.row(epoch);
  const int best = argmax(probabilities);
  if (std::isnan(probabilities[best])) return;
  hypnogram.stages[epoch] = hypnogram.classes[best];
  hypnogram.confidence[epoch] = probabilities[best];
}

}  // namespace

Stages palette_of(const std::vector<Stage>& stages) {
  Stages palette = {kUnscored};
  for (const Stage& stage : stages) {
    if (class_of(stage, palette) == kNoClass) palette.push_back(stage);
  }
  if (palette.size() > kFlag) {
    refuse("there are {} stages, and at most {} can be reviewed", palette.size() - 1, kFlag - 1);
  }
  return palette;
}

Layers separate(const Hypnogram& hypnogram, Stages palette) {
  Layers layers{std::move(palette), std::vector<Mark>(hypnogram.epochs()), hypnogram};
  layers.automatic.manual.clear();
  layers.automatic.flagged.clear();
  for (Index epoch = 0; epoch < hypnogram.epochs(); ++epoch) {
    if (is_manual(hypnogram, epoch)) {
      const int position = class_of(hypnogram.stages[epoch], layers.palette);
      ensure(position != kNoClass, "every stage in the palette");
      layers.marks[epoch] = static_cast<Mark>(position);
      recover_model_label(layers.automatic, epoch);
    }
    if (!hypnogram.flagged.empty() && hypnogram.flagged[epoch]) layers.marks[epoch] |= kFlag;
  }
  return layers;
}

Hypnogram combine(const Stages& palette, const std::vector<Mark>& marks, Hypnogram automatic) {
  Hypnogram result = std::move(automatic);
  const bool mixed = !result.confidence.empty() || !distinct_stages(result.stages).empty();
  if (mixed) result.manual.resize(marks.size());
  for (Index epoch = 0; epoch < std::ssize(marks); ++epoch) {
    if (marks[epoch] >= kFlag) {
      result.flagged.resize(marks.size());
      result.flagged[epoch] = true;
    }
    const int position = marks[epoch] % kFlag;
    if (position != 0) set_manual(result, static_cast<Index>(epoch), palette[position]);
  }
  return result;
}

}  // namespace dormouse::workflows
