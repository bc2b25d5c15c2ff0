#include "models/live/live_member.h"

#include <algorithm>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/system/onlooker.h"
#include "models/adaptation/gain_checks.h"

namespace dormouse {
namespace {

/// It adapts again each time that the past has grown by this share, within these limits.
constexpr double kGrowthPerAdaptation = 0.1;
constexpr double kMinAdaptationSeconds = 60;
constexpr double kMaxAdaptationSeconds = 1800;

}  // namespace

LiveMember::LiveMember(const Pipeline& pipeline, const StageMap& stages, const RecentSignal& signal,
                       const std::optional<Calibration>& calibration, double warm_up_seconds,
                       Index delay)
    : pipeline_(pipeline),
      stages_(stages),
      name_(signal.name()),
      calibration_(calibration),
      reach_(pipeline.classifier().reach()),
      features_(pipeline.extractor(), signal, reach_.before + 1 + delay),
      classify_(pipeline.for_live(features_.last(0), name_, stages, calibration)),
      next_adaptation_(classify_ ? kMinAdaptationSeconds : warm_up_seconds) {}

Warnings LiveMember::add_epoch(const RecentSignal& signal) {
  Warnings warnings;
  if (pending_.valid()) {
    Adapted adapted = pending_.get();
    if (adapted.classify) classify_ = std::move(adapted.classify);
    warnings = std::move(adapted.warnings);
  }
  features_.add_epoch(signal);
  if (features_.fault(features_.epochs() - 1) != Fault::None) return warnings;
  sound_seconds_ += pipeline_.extractor().epoch_seconds();
  if (sound_seconds_ < next_adaptation_ - 1e-6) return warnings;
  const double growth = is_warming_up() ? 0 : kGrowthPerAdaptation * sound_seconds_;
  next_adaptation_ =
      sound_seconds_ + std::clamp(growth, kMinAdaptationSeconds, kMaxAdaptationSeconds);
  pending_ = std::async(std::launch::async, &LiveMember::adapt, this,
                        features_.last(features_.epochs()), sound_seconds_);
  return warnings;
}

LiveMember::Adapted LiveMember::adapt(const FeaturesPtr& past, double sound_seconds) const {
  Onlooker unheard;
  const DiagnosticScope scope(unheard);
  const bool is_early = sound_seconds < kSecondsToJudgeGain;
  Adapted adapted;
  try {
    adapted.classify = pipeline_.for_live(past, name_, stages_, calibration_);
  } catch (const InputError& error) {
    if (is_early) throw;
    // An experiment that is under way is not ended.
    warn("calibration-mismatch", "{}", error.what());
  }
  if (!is_early) adapted.warnings = scope.warnings();
  return adapted;
}

Prediction LiveMember::predict(Index epoch) const {
  const Index later = features_.epochs() - 1 - epoch;
  const FeaturesPtr recent = features_.last(reach_.before + 1 + later);
  const auto quiet = DiagnosticScope::quiet();  // A few epochs are no recording to warn of.
  return classify_(recent, recent->epochs() - 1 - later);
}

}  // namespace dormouse
