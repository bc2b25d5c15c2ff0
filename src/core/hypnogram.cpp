#include "core/hypnogram.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dormouse {
namespace {

/// Copies `count` values from `first` on, with `fill` for those before the start or past the end.
template <typename Value>
std::vector<Value> part(const std::vector<Value>& values, Index first, Index count,
                        const Value& fill) {
  if (values.empty()) return {};
  std::vector<Value> result(count, fill);
  for (Index i = std::max<Index>(0, -first); i < count && first + i < std::ssize(values); ++i) {
    result[i] = values[first + i];
  }
  return result;
}

}  // namespace

Hypnogram slice(const Hypnogram& hypnogram, Index first, Index count) {
  constexpr float kUnknown = std::numeric_limits<float>::quiet_NaN();
  Hypnogram result;
  result.epoch_seconds = hypnogram.epoch_seconds;
  result.stages = part(hypnogram.stages, first, count, kUnscored);
  result.stages.resize(count, kUnscored);
  result.manual = part(hypnogram.manual, first, count, false);
  result.flagged = part(hypnogram.flagged, first, count, false);
  result.reasons = part(hypnogram.reasons, first, count, std::string());
  result.confidence = part(hypnogram.confidence, first, count, kUnknown);
  result.classes = hypnogram.classes;
  if (!hypnogram.probabilities.empty()) {
    const Index columns = hypnogram.probabilities.columns;
    result.probabilities.rows = count;
    result.probabilities.columns = columns;
    result.probabilities.values =
        part(hypnogram.probabilities.values, first * columns, count * columns, kUnknown);
  }
  return result;
}

bool is_manual(const Hypnogram& hypnogram, Index epoch) {
  if (hypnogram.stages[epoch] == kUnscored) return false;
  if (!hypnogram.manual.empty()) return hypnogram.manual[epoch];
  return hypnogram.probabilities.empty() || std::isnan(hypnogram.probabilities(epoch, 0));
}

void set_manual(Hypnogram& hypnogram, Index epoch, Stage stage) {
  hypnogram.stages[epoch] = stage;
  if (!hypnogram.manual.empty()) hypnogram.manual[epoch] = true;
  if (!hypnogram.confidence.empty()) hypnogram.confidence[epoch] = 1;
  if (!hypnogram.reasons.empty()) hypnogram.reasons[epoch].clear();
}

std::vector<Stage> manual_stages(const Hypnogram& hypnogram) {
  std::vector<Stage> stages = hypnogram.stages;
  for (Index i = 0; i < hypnogram.epochs(); ++i) {
    if (!is_manual(hypnogram, i)) stages[i] = kUnscored;
  }
  return stages;
}

std::vector<Stage> trusted_stages(const Hypnogram& hypnogram) {
  std::vector<Stage> stages = manual_stages(hypnogram);
  for (std::size_t i = 0; i < hypnogram.flagged.size(); ++i) {
    if (hypnogram.flagged[i]) stages[i] = kUnscored;
  }
  return stages;
}

bool same_epoch_length(double a_seconds, double b_seconds) {
  // Lengths that were read from text or computed from times differ by rounding.
  constexpr double kToleranceSeconds = 1e-6;
  return std::abs(a_seconds - b_seconds) < kToleranceSeconds;
}

}  // namespace dormouse
