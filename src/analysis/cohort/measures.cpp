#include "analysis/cohort/measures.h"

#include <algorithm>
#include <utility>

#include "analysis/cohort/derived.h"
#include "core/format.h"

namespace dormouse {
namespace {

using OfPeriod = std::function<double(const RecordingMeasures&, const PeriodMeasures&)>;

std::vector<double> steps_from(double first, double step, Index count) {
  std::vector<double> values(count);
  for (Index i = 0; i < count; ++i) values[i] = first + i * step;
  return values;
}

/// Gives what a running sum gains in `count` hours from `first` on. An hour without a value adds
/// nothing.
double sum_within(const Curve& running, Index first, Index count) {
  double before = 0;
  double after = NAN;
  for (Index hour = 0; hour < std::min(std::ssize(running), first + count); ++hour) {
    if (!std::isnan(running[hour])) (hour < first ? before : after) = running[hour];
  }
  return after - before;
}

class MeasureList {
 public:
  explicit MeasureList(const Cohort& cohort) : cohort_(&cohort) {
    add_architecture();
    add_courses();
    if (cohort.has_baselines()) add_rebound();
    add_spectra();
  }

  std::vector<Measure> measures;

 private:
  void add(Measure measure) {
    const auto has_value = [&](const RecordingMeasures& recording) {
      return !std::isnan(mean_of_known(measure.of_recording(recording)));
    };
    if (std::ranges::any_of(cohort_->recordings(), has_value))
      measures.push_back(std::move(measure));
  }

  /// Light and dark are left out where the recordings lie in one of them, as they would repeat
  /// "all".
  void add_by_light(const char* family, const char* column, const std::string& stage,
                    const OfPeriod& value) {
    const auto has_light = [](const RecordingMeasures& one) {
      return one.period("light") != nullptr;
    };
    const auto has_dark = [](const RecordingMeasures& one) {
      return one.period("dark") != nullptr;
    };
    const bool is_split = std::ranges::any_of(cohort_->recordings(), has_light) &&
                          std::ranges::any_of(cohort_->recordings(), has_dark);
    for (const std::string period : {"all", "light", "dark"}) {
      if (period != "all" && !is_split) continue;
      add({family, column, period, stage, [=](const RecordingMeasures& recording) {
             const PeriodMeasures* found = recording.period(period);
             return Curve{found != nullptr ? value(recording, *found) : NAN};
           }});
    }
  }

  void add_whole(const char* family, const std::string& column, const std::string& stage,
                 const std::function<double(const RecordingMeasures&)>& value) {
    add({family, column, "all", stage,
         [=](const RecordingMeasures& recording) { return Curve{value(recording)}; }});
  }

  void add_architecture() {
    for (const Stage& stage : cohort_->compared_stages()) {
      const std::string name = stage.name();
      add_by_light(family::kTime, "percent", name,
                   [=](auto&, const PeriodMeasures& period) { return period.percent(stage); });
      add_by_light(family::kBouts, "bouts_per_hour", name,
                   [=](auto&, const PeriodMeasures& period) {
                     return period.per_hour(period.of(stage).bouts);
                   });
      add_by_light(family::kBouts, "mean_bout_seconds", name,
                   [=](auto&, const PeriodMeasures& period) {
                     return period.of(stage).mean_bout_seconds.value_or(NAN);
                   });
      add({"", "percent_of_bouts", "all", name,
           [=](const RecordingMeasures& recording) { return bout_shares(recording, stage); },
           steps_from(0, 1, kBoutLengthEdges.size())});
    }
    add_whole(family::kChanges, "sleep_latency_seconds", "", [](const RecordingMeasures& one) {
      return one.periods.front().sleep.sleep_latency_seconds.value_or(NAN);
    });
    add_whole(family::kChanges, "rem_latency_seconds", "", [](const RecordingMeasures& one) {
      return one.periods.front().sleep.rem_latency_seconds.value_or(NAN);
    });
    add_by_light(
        family::kChanges, "brief_awakenings_per_hour", "",
        [](auto&, const PeriodMeasures& period) { return period.awakenings_per_hour_of_sleep(); });
    for (const Stage& from : cohort_->compared_stages()) {
      for (const Stage& to : cohort_->compared_stages()) {
        if (from == to) continue;
        add_whole(family::kChanges, "transitions_per_hour", from.name() + " to " + to.name(),
                  [=](const RecordingMeasures& one) {
                    return one.periods.front().per_hour(one.periods.front().transitions(from, to));
                  });
      }
    }
  }

  static Curve bout_shares(const RecordingMeasures& recording, Stage stage) {
    Curve shares(kBoutLengthEdges.size(), NAN);
    const Index bouts = recording.periods.front().of(stage).bouts;
    for (std::size_t bin = 0; bin < shares.size() && bouts > 0; ++bin) {
      shares[bin] =
          100.0 * recording.bout_counts[class_of(stage, recording.stages)].at(bin) / bouts;
    }
    return shares;
  }

  /// Adds a curve on the cohort's axis of time, from a value for each hour of a recording's course.
  void add_course(const char* family, const char* column, const std::string& stage,
                  double place_in_hour,
                  const std::function<Curve(const RecordingMeasures&)>& by_hour) {
    const auto on_axis = [by_hour, cohort = cohort_](const RecordingMeasures& recording) {
      Curve curve(cohort->hours(), NAN);
      std::ranges::copy(by_hour(recording),
                        curve.begin() + (cohort->first_hour_of(recording) - cohort->first_hour()));
      return curve;
    };
    add({family, column, "hours", stage, on_axis,
         steps_from(cohort_->first_hour() + place_in_hour, 1, cohort_->hours())});
  }

  void add_courses() {
    // The share of less than this is too unsteady to stand for its hour, and so is the mean delta
    // power of less NREM than this.
    constexpr double kMinScoredHours = 1.0 / 6;
    constexpr double kMinNremSeconds = 60;
    const Cohort* cohort = cohort_;
    for (const Stage& stage : cohort->compared_stages()) {
      add_course(
          family::kCourses, "percent", stage.name(), 0.5, [=](const RecordingMeasures& recording) {
            Curve curve;
            for (const PeriodMeasures& hour : cohort->course_of(recording))
              curve.push_back(hour.scored_hours() >= kMinScoredHours ? hour.percent(stage) : NAN);
            return curve;
          });
    }
    add_course(family::kCourses, "percent_of_baseline", kNrem.name(), 0.5,
               [=](const RecordingMeasures& recording) {
                 Curve curve;
                 for (const PeriodMeasures& hour : cohort->course_of(recording)) {
                   curve.push_back(hour.delta_epochs * hour.epoch_seconds >= kMinNremSeconds
                                       ? cohort->percent_of_baseline(recording, hour)
                                       : NAN);
                 }
                 return curve;
               });
    add_by_light(family::kDelta, "percent_of_baseline", kNrem.name(),
                 [=](const RecordingMeasures& recording, const PeriodMeasures& period) {
                   return cohort->percent_of_baseline(recording, period);
                 });
  }

  void add_rebound() {
    const Cohort* cohort = cohort_;
    const Bout shared = shared_hours(*cohort);
    for (const Stage& stage : cohort->compared_stages()) {
      if (!is_sleep(stage)) continue;
      const auto course = [=](const RecordingMeasures& recording) {
        return recording.condition == cohort->baseline_condition()
                   ? Curve()
                   : cumulative_minutes(*cohort, recording, stage);
      };
      add_course("", "cumulative_minutes", stage.name(), 1, course);
      add_whole(family::kRebound, "cumulative_minutes", stage.name(),
                [=](const RecordingMeasures& recording) -> double {
                  if (recording.condition == cohort->baseline_condition()) return 0;
                  return sum_within(course(recording),
                                    shared.first - cohort->first_hour_of(recording), shared.length);
                });
    }
  }

  void add_spectra() {
    constexpr double kHighestComparedHz = 30;
    const Cohort* cohort = cohort_;
    const FrequencyBand range = cohort->spectrum_range();
    const double step = 1 / cohort->recordings().front().periods.front().epoch_seconds;
    const double first = std::ceil(range.low_hz / step - 1e-9) * step;
    const std::vector<double> frequencies = steps_from(
        first, step,
        std::max<Index>(
            0, std::floor((std::min(range.high_hz, kHighestComparedHz) - first) / step) + 1));
    for (const Stage& stage : cohort->compared_stages()) {
      const auto spectrum = [=](bool as_share) {
        return [=](const RecordingMeasures& recording) {
          const double factor =
              as_share ? 100 * step / band_power(*cohort, recording, stage, range) : 1;
          Curve curve;
          for (const double hz : frequencies)
            curve.push_back(factor * density_at(recording, stage, hz));
          return curve;
        };
      };
      add({family::kSpectra, "percent_of_total", "all", stage.name(), spectrum(true), frequencies});
      add({"", "density", "all", stage.name(), spectrum(false), frequencies});
      for (std::size_t band = 0; band < std::size(kSummaryBands); ++band) {
        add_whole(family::kBands, fmt::format("{}_percent", kSummaryBandNames[band]), stage.name(),
                  [=](const RecordingMeasures& recording) {
                    return band_percent(*cohort, recording, stage, kSummaryBands[band]);
                  });
      }
    }
    for (const Stage& stage : {kWake, kRem}) {
      add_whole(
          family::kThetaPeak, "theta_peak_hz", stage.name(),
          [=](const RecordingMeasures& recording) { return theta_peak_hz(recording, stage); });
    }
  }

  const Cohort* cohort_;
};

}  // namespace

Curve Measure::of(const CohortAnimal& animal) const {
  std::vector<std::vector<double>> by_bin(std::max<std::size_t>(1, bins.size()));
  for (const RecordingMeasures* recording : animal.recordings) {
    const Curve own = of_recording(*recording);
    for (std::size_t bin = 0; bin < own.size(); ++bin) by_bin[bin].push_back(own[bin]);
  }
  Curve mean;
  mean.reserve(by_bin.size());
  for (const std::vector<double>& values : by_bin) mean.push_back(mean_of_known(values));
  return mean;
}

std::vector<Measure> measures_of(const Cohort& cohort) { return MeasureList(cohort).measures; }

}  // namespace dormouse
