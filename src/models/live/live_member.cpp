#include "models/live/live_member.h"

#include <algorithm>
#include <utility>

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
      given_(calibration),
      warm_up_seconds_(warm_up_seconds),
      reach_(pipeline.classifier().reach()),
      features_(pipeline.extractor(), signal, reach_.before + 1 + delay),
      gain_(pipeline.extractor().epoch_seconds()) {
  begin(true);
}

void LiveMember::begin(bool uses_calibration) {
  calibration_ = uses_calibration ? given_ : std::nullopt;
  const FeaturesPtr none = features_.last(0);
  classify_ = pipeline_.for_live(none, name_, stages_, calibration_);
  std::optional<Scaling> level = pipeline_.expected_level(none->layout(), calibration_);
  has_fixed_level_ = level.has_value();
  gain_.expect(std::move(level));
  gain_.forget();
  sound_seconds_ = changed_seconds_ = 0;
  next_adaptation_ = kMinAdaptationSeconds;
}

void LiveMember::follow_lasting_change(Fault fault) {
  constexpr double kLastingSeconds = 120;
  const double seconds = pipeline_.extractor().epoch_seconds();
  const bool is_changed = fault != Fault::None && features_.is_newest_like_eeg();
  changed_seconds_ = std::max(0.0, changed_seconds_ + (is_changed ? seconds : -seconds));
  if (changed_seconds_ < kLastingSeconds) return;
  // An EMG that alone is faulty is loose. It is no other gain.
  changed_seconds_ = 0;
  if (fault == Fault::DisconnectedEmg) return;
  const FeaturesPtr none = features_.last(0);
  const std::optional<Scaling> level = pipeline_.expected_level(none->layout(), given_);
  const bool suits_given = !level || gain_.suits(none->layout(), *level);
  const bool can_begin = suits_given || pipeline_.adapts_itself();
  if (!can_begin && std::exchange(has_told_of_gain_, true)) return;
  warn("signal-change",
       "{}: at {:g} s, the EEG has had another gain than before{} for two minutes. {}", name_,
       features_.epochs() * seconds, level ? ", or than the model was adapted to," : "",
       can_begin ? "Scoring starts afresh, with a warm-up unless a calibration suits it"
                 : "It is left unscored until that is mended. Check the amplifier, and that the "
                   "signal is in microvolts");
  if (!can_begin) return;
  features_.forget();
  begin(suits_given);
}

Warnings LiveMember::add_epoch(const RecentSignal& signal) {
  Warnings warnings;
  if (pending_.valid()) {
    Adapted adapted = pending_.get();
    if (adapted.classify) classify_ = std::move(adapted.classify);
    if (!has_fixed_level_) gain_.expect(std::move(adapted.level));
    warnings = std::move(adapted.warnings);
  }
  features_.add_epoch(signal);
  const Index newest = features_.epochs() - 1;
  if (features_.fault(newest) != Fault::None) return warnings;
  features_.judge_newest(gain_.is_off(*features_.last(1)));
  const Fault fault = features_.fault(newest);
  follow_lasting_change(fault);
  if (fault != Fault::None) return warnings;
  sound_seconds_ += pipeline_.extractor().epoch_seconds();
  if (sound_seconds_ < next_adaptation_ - 1e-6) return warnings;
  const double growth = is_warming_up() ? 0 : kGrowthPerAdaptation * sound_seconds_;
  next_adaptation_ =
      sound_seconds_ + std::clamp(growth, kMinAdaptationSeconds, kMaxAdaptationSeconds);
  if (sound_seconds_ < warm_up_seconds_ - 1e-6)
    next_adaptation_ = std::min(next_adaptation_, warm_up_seconds_);
  pending_ = std::async(std::launch::async, &LiveMember::adapt, this,
                        features_.last(features_.epochs()), sound_seconds_);
  return warnings;
}

LiveMember::Adapted LiveMember::adapt(const FeaturesPtr& past, double sound_seconds) const {
  Onlooker unheard;
  const DiagnosticScope scope(unheard);
  const bool is_early = sound_seconds < kSecondsToJudgeGain;
  Adapted adapted{.level = standard_scaling(*past)};
  if (!has_fixed_level_ && !calibration_ && sound_seconds < warm_up_seconds_ - 1e-6) return adapted;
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
