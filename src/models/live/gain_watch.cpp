#include "models/live/gain_watch.h"

#include <cmath>
#include <vector>

#include "core/order_statistics.h"
#include "models/adaptation/gain_checks.h"

namespace dormouse {
namespace {

constexpr double kWatchedSeconds = 30;
// These are factors of amplitude.
constexpr double kMaxLastingChange = 2;
constexpr double kMaxEpochChange = 10;  // Movement stays below this.

}  // namespace

GainWatch::GainWatch(double epoch_seconds)
    : kept_(static_cast<Index>(std::ceil(kWatchedSeconds / epoch_seconds)) | 1) {}

bool GainWatch::is_off(const FeatureSource& epoch) {
  last_ = standard_scaling(epoch);
  if (!level_) return false;
  changes_.push_back(certain_gain_change(epoch.layout(), last_, *level_));
  if (std::ssize(changes_) > kept_) changes_.pop_front();
  return changes_.back() >= kMaxEpochChange ||
         upper_median(std::vector(changes_.begin(), changes_.end())) >= kMaxLastingChange;
}

bool GainWatch::suits(const FeatureLayout& layout, const Scaling& level) const {
  return certain_gain_change(layout, last_, level) < kMaxLastingChange;
}

}  // namespace dormouse
