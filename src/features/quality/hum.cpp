#include "features/quality/hum.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/diagnostics.h"
#include "core/order_statistics.h"
#include "core/parallel.h"
#include "features/quality/hum_lines.h"

namespace dormouse {
namespace {

// These limits are on the power of the hum, as a multiple of the channel's background when it is
// quiet. docs/evidence/dirty-signal.md shows what hum of each size does to a score.

/// Hum that comes and goes moves the features as a change of stage does.
constexpr double kMinChangingHum = 1;
/// Steady hum hides the stages in a band that holds it.
constexpr double kMinSteadyHumInBands = 10;
/// Steady hum above the bands does harm only by what leaks into them.
constexpr double kMinSteadyHumAboveBands = 100;
constexpr double kTopOfBandsHz = 46;

/// Hum has changed when its power is this many times its lowest, which is thrice the amplitude.
constexpr double kMinHumChange = 9;
/// The lowest power of a line is this quantile, so that a few odd windows do not decide it.
constexpr double kLowHumQuantile = 0.05;
/// The background is taken at this quantile, which for an EMG is its level in sleep.
constexpr double kQuietQuantile = 0.25;
/// Hum in fewer windows than this may be chance.
constexpr Index kMinHumWindows = 3;

double quantile_of_copy(std::vector<float> values, double share) { return quantile(values, share); }

/// Describes the windows in which the peak of `line` is above `limit`, if there are enough.
std::optional<HumFinding> hum_above(const HumSurvey& survey, const HumLine& line, double limit) {
  HumFinding finding{line.mains_hz, line.harmonic, line.seen_hz};
  std::vector<float> peaks;
  std::vector<bool> has_hum(survey.windows.back() + 1);
  for (std::size_t i = 0; i < line.peak.size(); ++i) {
    if (line.peak[i] <= limit) continue;
    peaks.push_back(line.peak[i]);
    has_hum[survey.windows[i]] = true;
  }
  if (std::ssize(peaks) < kMinHumWindows) return {};
  finding.share = static_cast<double>(peaks.size()) / static_cast<double>(line.peak.size());
  finding.amplitude = std::sqrt(2.0 * upper_median(std::move(peaks)));
  for (const Bout& bout : bouts_with(has_hum, true)) {
    const Index first = std::llround(bout.first * survey.spacing_seconds);
    finding.stretches.push_back({first, std::llround(bout.end() * survey.spacing_seconds) - first});
  }
  return finding;
}

std::optional<HumFinding> judge_line(const HumSurvey& survey, const HumLine& line,
                                     double background) {
  const double lowest = quantile_of_copy(line.power, kLowHumQuantile);
  if (auto changing =
          hum_above(survey, line, std::max(kMinChangingHum * background, kMinHumChange * lowest))) {
    return changing;
  }
  const double limit =
      background * (line.seen_hz < kTopOfBandsHz ? kMinSteadyHumInBands : kMinSteadyHumAboveBands);
  if (upper_median(line.peak) <= limit) return {};
  auto steady = hum_above(survey, line, 0);
  if (steady) steady->is_steady = true;
  return steady;
}

std::string describe_frequency(const HumFinding& hum, double rate) {
  std::string text = fmt::format("{:g} Hz", hum.mains_hz * hum.harmonic);
  if (hum.harmonic > 1) text += fmt::format(", a harmonic of {:g} Hz", hum.mains_hz);
  if (hum.mains_hz * hum.harmonic > rate / 2) {
    text += fmt::format(", which sampling at {:g} Hz folds to {:.3g} Hz", rate, hum.seen_hz);
  }
  return text;
}

std::string describe_extent(const HumFinding& hum) {
  if (hum.is_steady) return "It is steady, but strong enough to hide the signal";
  return fmt::format(
      "It comes and goes: it is there for {:.0f}% of the time, first at about {:.0f} min, and a "
      "model may take it for a change of stage",
      100 * hum.share, hum.stretches.front().first / 60.0);
}

}  // namespace

std::optional<HumFinding> find_harmful_hum(const Channel& channel) {
  const HumSurvey survey = survey_hum(channel);
  if (survey.windows.empty()) return {};
  const double background = quantile_of_copy(survey.background, kQuietQuantile);
  std::optional<HumFinding> strongest;
  for (const HumLine& line : survey.lines) {
    auto finding = judge_line(survey, line, background);
    if (finding && (!strongest || finding->amplitude > strongest->amplitude)) {
      strongest = std::move(finding);
    }
  }
  return strongest;
}

void warn_of_hum(const Recording& recording, std::optional<double> epoch_seconds) {
  const std::array channels{recording.eeg, recording.second_eeg, recording.emg};
  std::array<std::optional<HumFinding>, channels.size()> findings;
  parallel_for(std::ssize(channels), [&](Index c) {
    if (channels.at(c)) findings.at(c) = find_harmful_hum(*channels.at(c));
  });
  for (std::size_t c = 0; c < channels.size(); ++c) {
    const ChannelPtr& channel = channels.at(c);
    const std::optional<HumFinding>& hum = findings.at(c);
    if (!hum) continue;
    std::vector<Bout> epochs;
    for (const Bout& stretch : hum->stretches) {
      if (!epoch_seconds) break;
      const auto first = static_cast<Index>(stretch.first / *epoch_seconds);
      const Index end = std::min(static_cast<Index>(stretch.end() / *epoch_seconds),
                                 recording.epochs(*epoch_seconds));
      if (end > first) epochs.push_back({first, end - first});
    }
    const ChannelInfo& info = channel->info();
    warn("mains-hum", std::move(epochs),
         "{}: '{}' has mains hum of about {:.4g} {} at {}. {}. Check those epochs, or remove the "
         "hum with a notch filter and score again",
         recording.name, info.name, hum->amplitude, info.unit.empty() ? "units" : info.unit,
         describe_frequency(*hum, info.rate), describe_extent(*hum));
  }
}

}  // namespace dormouse
