#pragma once

#include <future>
#include <optional>
#include <string>

#include "core/warning.h"
#include "features/live/live_features.h"
#include "models/pipeline.h"

namespace dormouse {

/// One pipeline of a model that runs live.
///
/// From time to time it adapts to the animal afresh. That is slow, so it happens on another thread,
/// and takes effect exactly one epoch later. The answers thus do not depend on timing.
class LiveMember {
 public:
  /// It will be asked for epochs that lie `delay` back. The references must outlive it.
  LiveMember(const Pipeline& pipeline, const StageMap& stages, const RecentSignal& signal,
             const std::optional<Calibration>& calibration, double warm_up_seconds, Index delay);

  const LiveFeatures& features() const { return features_; }
  bool is_warming_up() const { return !classify_; }

  /// Takes in the signal's next epoch, and returns what there is to warn of.
  Warnings add_epoch(const RecentSignal& signal);
  /// Answers for a sound epoch among the last ones, once it has warmed up.
  Prediction predict(Index epoch) const;

 private:
  struct Adapted {
    EpochClassifier classify;
    Warnings warnings;
  };

  Adapted adapt(const FeaturesPtr& past, double sound_seconds) const;

  const Pipeline& pipeline_;
  const StageMap& stages_;
  std::string name_;
  const std::optional<Calibration>& calibration_;
  EpochReach reach_;
  LiveFeatures features_;
  EpochClassifier classify_;
  double sound_seconds_ = 0;      ///< of the epochs so far that were not faulty
  double next_adaptation_;        ///< in those seconds
  std::future<Adapted> pending_;  ///< It comes last, so that its work ends before the rest goes.
};

}  // namespace dormouse
