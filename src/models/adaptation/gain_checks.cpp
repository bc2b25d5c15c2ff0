#include "models/adaptation/gain_checks.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "models/adaptation/calibration_fit.h"

namespace dormouse {
namespace {

double times_off(double ratio) { return std::max(ratio, 1 / ratio); }

/// Measures the gain in the highest fifth of the EEG's bands, which the balance of stages moves by
/// a factor of about 1.2 at most. Returns nothing for raw signal, and for fewer than five bands.
std::optional<double> high_band_gain(FeatureLayout layout, const Scaling& recording,
                                     const Scaling& reference) {
  std::vector<FeatureColumn*> bands;
  for (FeatureColumn& column : layout.columns) {
    if (column.source == FeatureColumn::Source::Eeg &&
        column.scale == FeatureColumn::Scale::LogPower) {
      bands.push_back(&column);
    }
  }
  const Index high = std::ssize(bands) / 5;
  if (high == 0) return {};
  // The lower bands are marked as ratios, because `gain_ratio` passes over those.
  for (Index i = 0; i < std::ssize(bands) - high; ++i)
    bands[i]->scale = FeatureColumn::Scale::Ratio;
  return gain_ratio(layout, recording, reference).eeg;
}

/// Warns when the EEG is `min_factor` off the reference at its highest frequencies, or further off
/// as a whole than the balance of stages can take it.
void warn_of_eeg_gain(const FeatureLayout& layout, const Scaling& recording,
                      const std::string& name, const Scaling& reference,
                      const std::string& reference_name, double min_factor) {
  // The balance of stages moves raw amplitude, or delta and theta alone, by less than this factor.
  constexpr double kWideSwing = 3;
  // It may move the median band of a whole spectrum by this factor, on top of `min_factor`.
  constexpr double kSpectrumSwing = 1.5;
  double ratio = gain_ratio(layout, recording, reference).eeg;
  const std::optional<double> high = high_band_gain(layout, recording, reference);
  // Muscle in the EEG raises the high bands in Wake, but then the others fall.
  if (high && times_off(*high) >= min_factor && (*high > 1) == (ratio > 1)) {
    ratio = *high;
  } else if (times_off(ratio) < (high ? kSpectrumSwing * min_factor : kWideSwing)) {
    return;
  }
  warn("eeg-gain",
       "{}: the EEG is about {:.1f} times {} than in {}, so the stages may be wrong throughout. "
       "Check the channel, the unit and the amplifier's gain. If the gain has changed, label a few "
       "epochs of this recording and score it by itself (--labels)",
       name, times_off(ratio), ratio > 1 ? "larger" : "smaller", reference_name);
}

}  // namespace

void check_gain(const FeatureLayout& layout, const Scaling& recording, const std::string& name,
                const Scaling& reference, const std::string& reference_name,
                double min_eeg_factor) {
  // These are factors of amplitude. Units differ by a thousand, whereas the balance of stages alone
  // moves the EEG by about 2 and the EMG by up to 10.
  constexpr double kGrossEeg = 10;
  constexpr double kDoubtfulEmg = 10;
  constexpr double kGrossEmg = 50;
  const auto finding = [&](const char* channel, double ratio) {
    return fmt::format("{}: the {} is about {:.0f} times {} than in {}", name, channel,
                       times_off(ratio), ratio > 1 ? "larger" : "smaller", reference_name);
  };
  const GainRatio gain = gain_ratio(layout, recording, reference);
  if (times_off(gain.eeg) >= kGrossEeg || times_off(gain.emg) >= kGrossEmg) {
    refuse(
        "{}. Probably the units differ: state this recording's with --unit V|mV|uV (`unit` in a "
        "manifest). Otherwise check the channel and the amplifier's gain",
        times_off(gain.eeg) >= kGrossEeg ? finding("EEG", gain.eeg) : finding("EMG", gain.emg));
  }
  warn_of_eeg_gain(layout, recording, name, reference, reference_name, min_eeg_factor);
  if (times_off(gain.emg) >= kDoubtfulEmg) {
    warn("emg-gain", "{}. Check the channel, the unit and the amplifier's gain",
         finding("EMG", gain.emg));
  }
}

void check_calibration(const FeatureSource& features, const std::string& name,
                       const Scaling& calibration, const std::string& calibration_name,
                       bool is_from_file) {
  // These limits were set by trial, just above what the same animal reaches on other days. The
  // factors are of amplitude, and the EMG drifts with posture.
  constexpr double kMinEegFactor = 1.22;
  constexpr double kMinEmgFactor = 1.75;
  constexpr double kMaxShapeDistance = 4.5;
  const std::optional<CalibrationFit> fit = fit_of_calibration(features, calibration);
  // Movement alone can raise the highest bands, so they need to be further off to overrule the fit.
  const bool is_steady = fit && times_off(fit->gain.eeg) < kMinEegFactor;
  check_gain(features.layout(), standard_scaling(features), name, calibration, calibration_name,
             is_steady ? kGainBetweenAnimals : kGainWithinAnimal);
  if (!fit || !is_from_file) return;
  std::vector<std::string> findings;
  const auto judge = [&](const char* channel, double ratio, double min_factor) {
    if (times_off(ratio) < min_factor) return;
    findings.push_back(fmt::format("its {} is {:.1f} times {}", channel, times_off(ratio),
                                   ratio > 1 ? "larger" : "smaller"));
  };
  judge("EEG", fit->gain.eeg, kMinEegFactor);
  judge("EMG", fit->gain.emg, kMinEmgFactor);
  if (fit->shape_distance > kMaxShapeDistance) {
    findings.push_back(
        fmt::format("its spectrum has another shape, by {:.0f} SDs", fit->shape_distance));
  }
  if (findings.empty()) return;
  warn("calibration-mismatch",
       "{}: the calibration {} does not suit this recording. With the balance of stages allowed "
       "for, {}. The calibration may be another animal's, or the gain or an electrode has changed. "
       "Calibrate on this recording (--labels, or --standardize auto)",
       name, calibration_name, join(findings, " and "));
}

double certain_gain_change(const FeatureLayout& layout, const Scaling& stretch,
                           const Scaling& reference) {
  constexpr double kStageSwing = 2.5;  // A change of stage alone can move a few bands this far.
  const double all = gain_ratio(layout, stretch, reference).eeg;
  const std::optional<double> high = high_band_gain(layout, stretch, reference);
  if (!high) return std::max(1.0, times_off(all) / kStageSwing);
  return (*high > 1) == (all > 1) ? std::min(times_off(*high), times_off(all)) : 1;
}

bool have_same_gains(const FeatureSource& recording, const FeatureSource& other) {
  // These are factors of amplitude. Without a fit, the balance of stages is not allowed for.
  constexpr GainRatio kFittedLimit{.eeg = 1.3, .emg = 2};
  constexpr GainRatio kPlainLimit{.eeg = 2, .emg = 5};
  const Scaling reference = standard_scaling(other);
  const std::optional<CalibrationFit> fit = fit_of_calibration(recording, reference);
  const GainRatio gain =
      fit ? fit->gain : gain_ratio(recording.layout(), standard_scaling(recording), reference);
  const GainRatio limit = fit ? kFittedLimit : kPlainLimit;
  return times_off(gain.eeg) < limit.eeg && times_off(gain.emg) < limit.emg;
}

void warn_of_unequal_gains(const std::vector<LabelledFeatures>& recordings) {
  if (recordings.size() < 2) return;
  const LabelledFeatures* first = nullptr;
  Scaling reference;
  for (const LabelledFeatures& recording : recordings) {
    if (std::ranges::count(recording.features->faults(), Fault::None) == 0) continue;
    const Scaling level = standard_scaling(*recording.features);
    if (first == nullptr) {
      first = &recording;
      reference = level;
    }
    warn_of_eeg_gain(recording.features->layout(), level, recording.name, reference, first->name,
                     kGainWithinAnimal);
  }
}

}  // namespace dormouse
