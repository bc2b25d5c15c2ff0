#include "features/quality/hum_lines.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "dsp/spectrum.h"
#include "dsp/tapers.h"
#include "features/quality/faults.h"

namespace dormouse {
namespace {

/// No features are computed from an EEG that is sampled at fewer Hz.
constexpr double kMinHumRate = 50;
/// This gives bins of 0.5 Hz, which is wider than the mains frequency drifts.
constexpr double kHumWindowSeconds = 2;
// About this many windows are spread over a recording, within these limits on their spacing. For a
// day they hold under 1% of the samples.
constexpr double kHumWindows = 360;
constexpr double kMinHumSpacingSeconds = 20;
constexpr double kMaxHumSpacingSeconds = 240;

constexpr int kHumHarmonics = 3;
// A line takes the bins this near to its centre, and is compared with the next ones on each side.
constexpr Index kLineBins = 2;
constexpr Index kFlankBins = 6;
/// A peak has this many times the density of its higher flank, which noise all but never has.
constexpr double kMinProminence = 10;
/// Where the brain has rhythms of its own, such as theta, a peak must stand out further.
constexpr double kMinProminenceAmongRhythms = 100;
constexpr double kMaxRhythmHz = 20;
constexpr double kMaxBackgroundHz = 45;

std::vector<HumLine> possible_lines(double rate) {
  // An alias below this cannot be told from drift.
  constexpr double kMinSeenHz = 2;
  std::vector<HumLine> lines;
  for (int harmonic = 1; harmonic <= kHumHarmonics; ++harmonic) {
    for (const double mains_hz : {50.0, 60.0}) {
      const double seen_hz = std::abs(std::remainder(harmonic * mains_hz, rate));
      const auto coincides = [&](const HumLine& line) {
        return std::abs(line.seen_hz - seen_hz) <= kLineBins / kHumWindowSeconds;
      };
      if (seen_hz < kMinSeenHz || std::ranges::any_of(lines, coincides)) continue;
      lines.push_back({mains_hz, harmonic, seen_hz});
    }
  }
  return lines;
}

/// Returns those of the bins from `first` to `last` that exist.
std::span<float> bins_within(std::span<float> spectrum, Index first, Index last) {
  const Index begin = std::clamp<Index>(first, 0, std::ssize(spectrum));
  return spectrum.subspan(begin, std::clamp<Index>(last + 1, begin, std::ssize(spectrum)) - begin);
}

double sum_of_bins(std::span<const float> bins) {
  return std::accumulate(bins.begin(), bins.end(), 0.0);
}

/// Adds one window to `line`, and takes any peak out of its `spectrum`.
void measure_line(std::span<float> spectrum, double bin_hz, HumLine& line) {
  const Index centre = std::llround(line.seen_hz / bin_hz);
  const auto own = bins_within(spectrum, centre - kLineBins, centre + kLineBins);
  double flank = 0;
  for (const Index first : {centre - kLineBins - kFlankBins, centre + kLineBins + 1}) {
    const auto side = bins_within(spectrum, first, first + kFlankBins - 1);
    if (!side.empty()) flank = std::max(flank, sum_of_bins(side) / side.size());
  }
  const double power = sum_of_bins(own);
  const double expected = flank * own.size();
  const bool is_peak = power > expected * (line.seen_hz < kMaxRhythmHz ? kMinProminenceAmongRhythms
                                                                       : kMinProminence);
  line.power.push_back(static_cast<float>(power));
  line.peak.push_back(is_peak ? static_cast<float>(power - expected) : 0);
  if (is_peak) std::ranges::fill(own, static_cast<float>(flank));
}

}  // namespace

HumSurvey survey_hum(const Channel& channel) {
  const double rate = channel.info().rate;
  const double seconds = channel.info().duration_seconds();
  HumSurvey survey{.spacing_seconds = std::clamp(seconds / kHumWindows, kMinHumSpacingSeconds,
                                                 kMaxHumSpacingSeconds)};
  const auto count = static_cast<Index>(seconds / survey.spacing_seconds + 1e-6);
  if (rate < kMinHumRate || count == 0) return survey;
  survey.lines = possible_lines(rate);

  const Index length = std::llround(kHumWindowSeconds * rate);
  const double bin_hz = rate / length;
  const double top_hz = std::ranges::max_element(survey.lines, {}, &HumLine::seen_hz)->seen_hz;
  const Index top_bin = std::llround(std::max(top_hz, kMaxBackgroundHz) / bin_hz);
  std::vector<int> bins(std::min(length / 2, top_bin + kLineBins + kFlankBins) + 1);
  std::iota(bins.begin(), bins.end(), 0);
  // A Hann taper leaks so little that strong hum does not raise the background. The scale makes
  // each bin a part of the mean square.
  const PowerSpectrum periodogram(tukey_taper(length, 1), 2.0 / length,
                                  PowerSpectrum::Mean::Remove);

  std::vector<float> samples(length);
  std::vector<float> spectrum(bins.size());
  for (Index window = 0; window < count; ++window) {
    channel.read(std::llround((window + 0.5) * survey.spacing_seconds * rate), samples);
    // The EMG's laxer limit on clipping serves for both, since strong hum often clips a little.
    if (find_fault(samples, Fault::FlatEmg) != Fault::None) continue;
    periodogram.compute(samples, bins, spectrum);
    if (!std::isfinite(static_cast<float>(sum_of_bins(spectrum)))) continue;
    survey.windows.push_back(window);
    for (HumLine& line : survey.lines) measure_line(spectrum, bin_hz, line);
    survey.background.push_back(static_cast<float>(sum_of_bins(bins_within(
        spectrum, std::llround(kMaxRhythmHz / bin_hz), std::llround(kMaxBackgroundHz / bin_hz)))));
  }
  return survey;
}

}  // namespace dormouse
