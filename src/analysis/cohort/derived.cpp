#include "analysis/cohort/derived.h"

#include <algorithm>

#include "core/format.h"

namespace dormouse {
namespace {

const std::vector<double>& density_of(const RecordingMeasures& recording, Stage stage) {
  return recording.spectra->density[class_of(stage, recording.stages)];
}

/// Gives a stage's share of one hour of a baseline. On the clock, that hour of every day counts.
double usual_percent(const Cohort& cohort, const RecordingMeasures& baseline, Index hour,
                     Stage stage) {
  const PeriodMeasures* period = nullptr;
  if (cohort.is_on_clock()) {
    period = baseline.period(fmt::format("ZT{}", (hour + 24) % 24));
  } else if (hour < std::ssize(baseline.elapsed_hours)) {
    period = &baseline.elapsed_hours[hour];
  }
  return period != nullptr ? period->percent(stage) : NAN;
}

}  // namespace

bool has_spectrum(const RecordingMeasures& recording, Stage stage) {
  return recording.spectra && class_of(stage, recording.stages) != kNoClass &&
         !density_of(recording, stage).empty();
}

double density_at(const RecordingMeasures& recording, Stage stage, double hz) {
  if (!has_spectrum(recording, stage)) return NAN;
  const std::vector<double>& density = density_of(recording, stage);
  const double place = hz / recording.spectra->frequencies[1];
  const auto below = std::min(static_cast<std::size_t>(place), density.size() - 2);
  return std::lerp(density[below], density[below + 1], place - below);
}

double band_power(const Cohort& cohort, const RecordingMeasures& recording, Stage stage,
                  FrequencyBand band) {
  band.high_hz = std::min(band.high_hz, cohort.spectrum_range().high_hz);
  if (!has_spectrum(recording, stage) || band.high_hz <= band.low_hz) return NAN;
  return recording.spectra->power(class_of(stage, recording.stages), band);
}

double band_percent(const Cohort& cohort, const RecordingMeasures& recording, Stage stage,
                    FrequencyBand band) {
  return 100 * band_power(cohort, recording, stage, band) /
         band_power(cohort, recording, stage, cohort.spectrum_range());
}

double theta_peak_hz(const RecordingMeasures& recording, Stage stage) {
  if (!has_spectrum(recording, stage)) return NAN;
  const std::vector<double>& density = density_of(recording, stage);
  const std::vector<double>& hz = recording.spectra->frequencies;
  std::size_t top = 0;
  for (std::size_t bin = 1; bin + 1 < hz.size(); ++bin) {
    const bool is_theta = hz[bin] >= kThetaPeakRange.low_hz && hz[bin] <= kThetaPeakRange.high_hz;
    if (is_theta && (top == 0 || density[bin] > density[top])) top = bin;
  }
  if (top == 0 || density[top] <= std::max(density[top - 1], density[top + 1])) return NAN;
  const double curvature = density[top - 1] - 2 * density[top] + density[top + 1];
  return hz[top] + hz[1] * (density[top - 1] - density[top + 1]) / (2 * curvature);
}

Curve cumulative_minutes(const Cohort& cohort, const RecordingMeasures& recording, Stage stage) {
  const std::vector<const RecordingMeasures*> baselines = cohort.baselines_of(recording);
  Curve curve;
  double sum = 0;
  for (const PeriodMeasures& hour : cohort.course_of(recording)) {
    std::vector<double> usual;
    usual.reserve(baselines.size());
    for (const RecordingMeasures* baseline : baselines) {
      usual.push_back(usual_percent(cohort, *baseline,
                                    cohort.first_hour_of(recording) + std::ssize(curve), stage));
    }
    // Unscored time counts neither as lost nor as gained.
    const double change =
        hour.minutes(stage) - mean_of_known(usual) / 100 * hour.scored_hours() * 60;
    constexpr double kRoundingMinutes = 1e-9;
    if (std::abs(change) > kRoundingMinutes) sum += change;
    curve.push_back(std::isnan(change) ? NAN : sum);
  }
  return curve;
}

Bout shared_hours(const Cohort& cohort) {
  Index first = cohort.first_hour();
  Index end = first + cohort.hours();
  for (const RecordingMeasures& recording : cohort.recordings()) {
    if (recording.condition == cohort.baseline_condition()) continue;
    first = std::max(first, cohort.first_hour_of(recording));
    end = std::min(end, cohort.first_hour_of(recording) + std::ssize(cohort.course_of(recording)));
  }
  return {first, std::max<Index>(0, end - first)};
}

double mean_of_known(const std::vector<double>& values) {
  double sum = 0;
  double count = 0;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    sum += value;
    ++count;
  }
  return count > 0 ? sum / count : NAN;
}

}  // namespace dormouse
