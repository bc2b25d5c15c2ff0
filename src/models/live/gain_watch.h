#pragma once

#include <deque>
#include <optional>

#include "features/scaling.h"

namespace dormouse {

/// Tells of each new epoch whether its EEG has another gain than the model is adapted to.
class GainWatch {
 public:
  explicit GainWatch(double epoch_seconds);

  /// With no `level`, no epoch is off.
  void expect(std::optional<Scaling> level) { level_ = std::move(level); }
  /// Tells whether `epoch` is far off by itself, or the last half minute is off as a whole.
  bool is_off(const FeatureSource& epoch);
  /// Tells whether the last epoch would suit another level.
  bool suits(const FeatureLayout& layout, const Scaling& level) const;
  void forget() { changes_.clear(); }

 private:
  Index kept_;
  std::optional<Scaling> level_;
  Scaling last_;
  std::deque<double> changes_;  ///< factors of amplitude
};

}  // namespace dormouse
