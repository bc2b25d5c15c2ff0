#include "models/adaptation/eeg_gain.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/log.h"

namespace dormouse {
namespace {

double times_off(double ratio) { return std::max(ratio, 1 / ratio); }

/// The gain in the last fifth of the EEG's bands, whose frequencies rise. The balance of stages
/// moves those by about 1.2 at most. Unset for raw signal, and for too few bands.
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
  // `gain_ratio` passes over ratios.
  for (Index i = 0; i < std::ssize(bands) - high; ++i)
    bands[i]->scale = FeatureColumn::Scale::Ratio;
  return gain_ratio(layout, recording, reference).eeg;
}

}  // namespace

void warn_of_eeg_gain(const FeatureLayout& layout, const Scaling& recording,
                      const std::string& name, const Scaling& reference,
                      const std::string& reference_name, double least) {
  constexpr double kWideSwing = 3;  // beyond any of raw amplitude, or of delta and theta
  constexpr double kSpectrumSwing = 1.5;
  double ratio = gain_ratio(layout, recording, reference).eeg;
  const std::optional<double> high = high_band_gain(layout, recording, reference);
  // Muscle in the EEG raises the high bands in Wake, but then the others fall.
  if (high && times_off(*high) >= least && (*high > 1) == (ratio > 1)) {
    ratio = *high;
  } else if (times_off(ratio) < (high ? kSpectrumSwing * least : kWideSwing)) {
    return;
  }
  warn(
      "{}: the EEG is about {:.1f} times {} than in {}, so the stages may be wrong throughout. "
      "Check the channel, the unit and the amplifier's gain. If the gain has changed, label a few "
      "epochs of this recording and score it by itself (--labels)",
      name, times_off(ratio), ratio > 1 ? "larger" : "smaller", reference_name);
}

}  // namespace dormouse
