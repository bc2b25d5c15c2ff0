#pragma once

#include <future>
#include <optional>
#include <string>

#include "core/warning.h"
#include "features/live/live_features.h"
#include "models/live/gain_watch.h"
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
    Scaling level;  ///< of the past
    Warnings warnings;
  };

  /// Starts from the calibration, or else with a warm-up.
  void begin(bool uses_calibration);
  /// Begins again once the signal has long been unlike its past, and is an EEG all the same.
  void follow_lasting_change(Fault fault);

  Adapted adapt(const FeaturesPtr& past, double sound_seconds) const;

  const Pipeline& pipeline_;
  const StageMap& stages_;
  std::string name_;
  const std::optional<Calibration>& given_;
  std::optional<Calibration> calibration_;  ///< It is the given one, while that suits the signal.
  double warm_up_seconds_;
  EpochReach reach_;
  LiveFeatures features_;
  GainWatch gain_;
  bool has_fixed_level_ = false;
  bool has_told_of_gain_ = false;
  double changed_seconds_ = 0;
  EpochClassifier classify_;
  double sound_seconds_ = 0;      ///< of the epochs so far that were not faulty
  double next_adaptation_ = 0;    ///< in those seconds
  std::future<Adapted> pending_;  ///< It comes last, so that its work ends before the rest goes.
};

}  // namespace dormouse
