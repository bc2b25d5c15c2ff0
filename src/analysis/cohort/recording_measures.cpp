#include "analysis/cohort/recording_measures.h"

#include <algorithm>

#include "core/format.h"

namespace dormouse {
namespace {

constexpr double kHourSeconds = 3600;

double ratio_or_nan(double part, double whole) { return whole > 0 ? part / whole : NAN; }

PeriodMeasures measure_period(const Hypnogram& hypnogram, const Stages& stages,
                              const EpochPowers& powers, const Period& period) {
  PeriodMeasures measures{period.name, hypnogram.epoch_seconds,
                          summarize(hypnogram, stages, period)};
  double sum = 0;
  for (const Bout& stretch : period.stretches) {
    for (Index epoch = stretch.first; epoch < std::min(stretch.end(), powers.values.rows);
         ++epoch) {
      if (hypnogram.stages[epoch] != kNrem || std::isnan(powers.values(epoch, 0))) continue;
      sum += powers.values(epoch, 0);
      ++measures.delta_epochs;
    }
  }
  measures.delta_power = ratio_or_nan(sum, measures.delta_epochs);
  return measures;
}

/// Gives the epochs that begin between two times, which are in seconds from the recording's start.
Bout epochs_between(const Hypnogram& hypnogram, double from, double to) {
  const auto first_at = [&](double seconds) {
    return static_cast<Index>(std::clamp<double>(
        std::ceil(seconds / hypnogram.epoch_seconds - 1e-6), 0, hypnogram.epochs()));
  };
  return {first_at(from), first_at(to) - first_at(from)};
}

/// Finds the first time that the recording covers at least half of these zeitgeber hours.
Period first_zeitgeber_hours(const Hypnogram& hypnogram, const std::optional<DayClock>& clock,
                             double from, double to) {
  Period period{fmt::format("ZT{:g}-{:g}", from, to)};
  for (int day = -1; clock && day <= 1 && period.stretches.empty(); ++day) {
    const double lights_on = day * kSecondsPerDay - clock->start_seconds;
    const Bout stretch =
        epochs_between(hypnogram, lights_on + from * kHourSeconds, lights_on + to * kHourSeconds);
    if (2 * stretch.length * hypnogram.epoch_seconds >= (to - from) * kHourSeconds)
      period.stretches = {stretch};
  }
  return period;
}

PeriodMeasures measure_baseline(const Hypnogram& hypnogram, const EpochPowers& powers,
                                const BaselinePeriod& baseline, const RecordingMeasures& measures) {
  constexpr double kDefaultHours = 4;
  constexpr double kMinNremSeconds = 120;
  const auto over = [&](const Period& period) {
    return measure_period(hypnogram, measures.stages, powers, period);
  };
  const auto [kind, from, to] = baseline;
  if (kind == BaselinePeriod::Kind::Zeitgeber)
    return over(first_zeitgeber_hours(hypnogram, measures.clock, from, to));
  if (kind == BaselinePeriod::Kind::Elapsed) {
    return over({fmt::format("hours {:g}-{:g}", from, to),
                 {epochs_between(hypnogram, from * kHourSeconds, to * kHourSeconds)}});
  }
  if (kind == BaselinePeriod::Kind::EndOfLight && measures.clock) {
    const double end = measures.clock->light_seconds / kHourSeconds;
    PeriodMeasures found = over(
        first_zeitgeber_hours(hypnogram, measures.clock, std::max(0.0, end - kDefaultHours), end));
    if (found.delta_epochs * hypnogram.epoch_seconds >= kMinNremSeconds) return found;
  }
  return measures.periods.front();
}

void count_bouts(const Hypnogram& hypnogram, RecordingMeasures& measures) {
  measures.bout_counts.resize(measures.stages.size());
  for (const Bout& bout : bouts_of(hypnogram.stages)) {
    const int stage = class_of(hypnogram.stages[bout.first], measures.stages);
    if (stage == kNoClass) continue;
    const double seconds = bout.length * hypnogram.epoch_seconds + 1e-6;
    ++measures.bout_counts[stage].at(std::ranges::upper_bound(kBoutLengthEdges, seconds) -
                                     kBoutLengthEdges.begin() - 1);
  }
}

void measure_quality(const Hypnogram& hypnogram, const EpochPowers& powers,
                     RecordingQuality& quality) {
  const double each = 100.0 / std::max<Index>(1, hypnogram.epochs());
  Index unscored = 0;
  Index manual = 0;
  Index artifacts = 0;
  for (Index epoch = 0; epoch < hypnogram.epochs(); ++epoch) {
    if (hypnogram.stages[epoch] == kUnscored) {
      ++unscored;
      continue;
    }
    if (is_manual(hypnogram, epoch)) ++manual;
    const bool is_flagged = !hypnogram.flagged.empty() && hypnogram.flagged[epoch];
    const bool is_left_out = epoch < powers.values.rows && std::isnan(powers.values(epoch, 0));
    if (hypnogram.stages[epoch] == kArtifact || is_flagged || is_left_out) ++artifacts;
  }
  quality.unscored_percent = each * unscored;
  quality.manual_percent = each * manual;
  quality.artifact_percent = each * artifacts;
}

}  // namespace

StageSummary PeriodMeasures::of(Stage stage) const {
  const auto found = std::ranges::find(sleep.stages, stage, &StageSummary::stage);
  return found == sleep.stages.end() ? StageSummary{stage} : *found;
}

double PeriodMeasures::scored_hours() const {
  return (sleep.epochs - sleep.unscored_epochs) * epoch_seconds / kHourSeconds;
}
double PeriodMeasures::minutes(Stage stage) const { return of(stage).epochs * epoch_seconds / 60; }
double PeriodMeasures::percent(Stage stage) const {
  return ratio_or_nan(100.0 * of(stage).epochs, sleep.epochs - sleep.unscored_epochs);
}
double PeriodMeasures::per_hour(Index count) const { return ratio_or_nan(count, scored_hours()); }

Index PeriodMeasures::transitions(Stage from, Stage to) const {
  const int row = class_of(from, sleep.transitions.stages);
  const int column = class_of(to, sleep.transitions.stages);
  return row == kNoClass || column == kNoClass ? 0 : sleep.transitions.at(row, column);
}

double PeriodMeasures::awakenings_per_hour_of_sleep() const {
  double asleep = 0;
  for (const StageSummary& stage : sleep.stages)
    asleep += is_sleep(stage.stage) ? minutes(stage.stage) / 60 : 0;
  return ratio_or_nan(sleep.brief_awakenings, asleep);
}

const PeriodMeasures* RecordingMeasures::period(const std::string& name) const {
  const auto found = std::ranges::find(periods, name, &PeriodMeasures::name);
  return found == periods.end() ? nullptr : &*found;
}

Stages measured_stages(const Hypnogram& hypnogram) {
  Stages stages = distinct_stages(hypnogram.stages);
  stages.insert(stages.end(), {kWake, kNrem, kRem});
  return distinct_stages(stages);
}

void measure_recording(const Hypnogram& hypnogram, const EpochPowers& powers,
                       const BaselinePeriod& baseline, RecordingMeasures& measures) {
  measures.stages = measured_stages(hypnogram);
  const auto add = [&](const std::vector<Period>& periods, std::vector<PeriodMeasures>& list) {
    for (const Period& period : periods) {
      if (!period.stretches.empty())
        list.push_back(measure_period(hypnogram, measures.stages, powers, period));
    }
  };
  add({whole_period(hypnogram)}, measures.periods);
  add(hourly_periods(hypnogram), measures.elapsed_hours);
  if (const std::optional<DayClock>& clock = measures.clock) {
    std::vector<Period> phases =
        light_periods(hypnogram, clock->start_seconds, {0, clock->light_seconds});
    phases.resize(2);  // These are all the light and all the dark.
    add(phases, measures.periods);
    add(zeitgeber_periods(hypnogram, clock->start_seconds), measures.periods);
    add(hourly_periods(hypnogram, clock->start_seconds), measures.clock_hours);
  } else {
    measures.periods.insert(measures.periods.end(), measures.elapsed_hours.begin(),
                            measures.elapsed_hours.end());
  }
  measures.baseline = measure_baseline(hypnogram, powers, baseline, measures);
  count_bouts(hypnogram, measures);
  measure_quality(hypnogram, powers, measures.quality);
}

}  // namespace dormouse
