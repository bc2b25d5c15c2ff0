#include "analysis/architecture.h"

#include "core/format.h"

namespace dormouse {
namespace {

/// Gives an epoch's onset in seconds from the start of the recording. It is a microsecond late, so
/// that rounding cannot put an epoch that begins on a boundary before it.
double onset_of(const Hypnogram& hypnogram, Index epoch) {
  return static_cast<double>(epoch) * hypnogram.epoch_seconds + 1e-6;
}

bool is_brief_awakening(const Hypnogram& hypnogram, Bout bout) {
  const std::vector<Stage>& labels = hypnogram.stages;
  return labels[bout.first] == kWake &&
         bout.length * hypnogram.epoch_seconds <= kBriefAwakeningSeconds + 1e-6 && bout.first > 0 &&
         bout.end() < hypnogram.epochs() && is_sleep(labels[bout.first - 1]) &&
         is_sleep(labels[bout.end()]);
}

}  // namespace

bool is_sleep(Stage stage) {
  return stage == kNrem || stage == kPreRem || stage == kRem || stage == Stage("Sleep");
}

SleepSummary summarize(const Hypnogram& hypnogram, const Stages& stages, const Period& period) {
  const std::vector<Stage>& labels = hypnogram.stages;
  SleepSummary summary{.transitions = Confusion(stages)};
  for (const Stage& stage : stages) summary.stages.push_back({stage});
  std::vector<Index> bout_epochs(stages.size());

  for (const Bout& stretch : period.stretches) {
    for (Index epoch = stretch.first; epoch < stretch.end(); ++epoch) {
      const double elapsed = static_cast<double>(summary.epochs++) * hypnogram.epoch_seconds;
      const int current = class_of(labels[epoch], stages);
      if (current == kNoClass) {
        ++summary.unscored_epochs;
        continue;
      }
      StageSummary& stage = summary.stages[current];
      if (stage.epochs++ == 0) stage.latency_seconds = elapsed;
      if (is_sleep(stage.stage) && !summary.sleep_latency_seconds)
        summary.sleep_latency_seconds = elapsed;
      if (stage.stage == kRem && !summary.rem_latency_seconds) {
        summary.rem_latency_seconds = elapsed - *summary.sleep_latency_seconds;
      }

      const int previous = epoch == 0 ? kNoClass : class_of(labels[epoch - 1], stages);
      if (previous == current) continue;
      if (previous != kNoClass) ++summary.transitions.at(previous, current);
      ++stage.bouts;
      Bout bout{epoch, 1};
      while (bout.end() < hypnogram.epochs() && labels[bout.end()] == stage.stage) ++bout.length;
      bout_epochs[current] += bout.length;
      if (is_brief_awakening(hypnogram, bout)) ++summary.brief_awakenings;
    }
  }

  const auto scored = static_cast<double>(summary.epochs - summary.unscored_epochs);
  for (std::size_t c = 0; c < stages.size(); ++c) {
    StageSummary& stage = summary.stages[c];
    if (scored > 0) stage.fraction = static_cast<double>(stage.epochs) / scored;
    if (stage.bouts == 0) continue;
    stage.mean_bout_seconds = static_cast<double>(bout_epochs[c]) * hypnogram.epoch_seconds /
                              static_cast<double>(stage.bouts);
  }
  return summary;
}

Period whole_period(const Hypnogram& hypnogram) { return {"all", {{0, hypnogram.epochs()}}}; }

std::vector<Period> hourly_periods(const Hypnogram& hypnogram, double head_start_seconds) {
  std::vector<Index> hours(hypnogram.epochs());
  for (Index epoch = 0; epoch < hypnogram.epochs(); ++epoch) {
    hours[epoch] = static_cast<Index>((head_start_seconds + onset_of(hypnogram, epoch)) / 3600);
  }
  std::vector<Period> periods;
  for (const Bout& hour : bouts_of(hours)) {
    periods.push_back({fmt::format("hour {}", hours[hour.first] + 1), {hour}});
  }
  return periods;
}

std::vector<Period> zeitgeber_periods(const Hypnogram& hypnogram, double start_seconds) {
  constexpr int kHours = 24;
  std::vector<Period> periods;
  periods.reserve(kHours);
  for (int hour = 0; hour < kHours; ++hour) periods.push_back({fmt::format("ZT{}", hour)});
  for (const Period& hour : hourly_periods(hypnogram, start_seconds)) {
    const Bout& stretch = hour.stretches.front();
    periods[static_cast<Index>((start_seconds + onset_of(hypnogram, stretch.first)) / 3600) %
            kHours]
        .stretches.push_back(stretch);
  }
  std::erase_if(periods, [](const Period& period) { return period.stretches.empty(); });
  return periods;
}

std::vector<Period> light_periods(const Hypnogram& hypnogram, double start_seconds,
                                  const LightPeriod& lights) {
  std::vector<int> phases(hypnogram.epochs());  // positions in `periods`
  for (Index epoch = 0; epoch < hypnogram.epochs(); ++epoch) {
    phases[epoch] = lights.is_light(start_seconds + onset_of(hypnogram, epoch)) ? 0 : 1;
  }
  std::vector<Period> periods = {{"light"}, {"dark"}};
  for (const Bout& stretch : bouts_of(phases)) {
    Period& phase = periods[phases[stretch.first]];
    phase.stretches.push_back(stretch);
    periods.push_back({fmt::format("{} {}", phase.name, phase.stretches.size()), {stretch}});
  }
  return periods;
}

}  // namespace dormouse
