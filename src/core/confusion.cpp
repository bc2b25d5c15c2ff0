#include "core/confusion.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"

namespace dormouse {
namespace {

std::optional<double> ratio(Index above, Index below) {
  if (below == 0) return {};
  return static_cast<double>(above) / static_cast<double>(below);
}

}  // namespace

Confusion::Confusion(Stages all_stages)
    : stages(std::move(all_stages)), counts(stages.size() * stages.size()) {}

void Confusion::add(const std::vector<Stage>& reference, const std::vector<Stage>& predicted) {
  ensure(reference.size() == predicted.size(), "hypnograms of equal length");
  for (std::size_t i = 0; i < reference.size(); ++i) {
    const int row = class_of(reference[i], stages);
    const int column = class_of(predicted[i], stages);
    if (row != kNoClass && column != kNoClass) ++at(row, column);
  }
}

Confusion& Confusion::operator+=(const Confusion& other) {
  ensure(stages == other.stages, "confusion matrices over the same stages");
  for (std::size_t i = 0; i < counts.size(); ++i) counts[i] += other.counts[i];
  return *this;
}

Metrics metrics_of(const Confusion& confusion) {
  Metrics metrics;
  const Index total = std::accumulate(confusion.counts.begin(), confusion.counts.end(), Index{0});
  metrics.epochs = total;
  Index agreed = 0;
  Index present = 0;
  double chance = 0;
  for (Index c = 0; c < confusion.size(); ++c) {
    Index truly = 0;
    Index predicted = 0;
    for (Index other = 0; other < confusion.size(); ++other) {
      truly += confusion.at(c, other);
      predicted += confusion.at(other, c);
    }
    const Index hits = confusion.at(c, c);
    const ClassMetrics& stage = metrics.classes.emplace_back(ClassMetrics{
        .stage = confusion.stages[c],
        .epochs = truly,
        .precision = ratio(hits, predicted),
        .recall = ratio(hits, truly),
        .specificity = ratio(total - truly - predicted + hits, total - truly),
        .f1 = ratio(2 * hits, truly + predicted),
        .true_fraction = ratio(truly, total).value_or(0),
        .predicted_fraction = ratio(predicted, total).value_or(0),
    });
    agreed += hits;
    present += stage.f1 ? 1 : 0;
    chance += stage.true_fraction * stage.predicted_fraction;
    metrics.macro_f1 += stage.f1.value_or(0);
    metrics.l1_bias += std::abs(stage.true_fraction - stage.predicted_fraction);
  }
  if (total == 0) return metrics;
  metrics.accuracy = *ratio(agreed, total);
  metrics.macro_f1 /= static_cast<double>(present);
  if (chance < 1) metrics.kappa = (metrics.accuracy - chance) / (1 - chance);
  return metrics;
}

Confusion transitions_of(const std::vector<Stage>& sequence, const Stages& stages) {
  Confusion steps(stages);
  if (sequence.size() > 1) {
    steps.add({sequence.begin(), sequence.end() - 1}, {sequence.begin() + 1, sequence.end()});
  }
  return steps;
}

}  // namespace dormouse
