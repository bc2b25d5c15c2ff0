#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "analysis/cohort/derived.h"
#include "core/text.h"
#include "io/text/table.h"
#include "report/cohort/cohort_report.h"

namespace dormouse {
namespace {

using Row = std::vector<std::string>;

std::string cell(std::optional<double> value) {
  return value && std::isfinite(*value) ? csv_number(value) : "";
}

/// A table whose rows each start with a recording's names.
class RecordingTable {
 public:
  /// The tables of the design's contract have no column for the condition.
  RecordingTable(const Row& columns, bool has_condition) : has_condition_(has_condition) {
    add({.id = "recording", .subject = "subject", .group = "group", .condition = "condition"},
        columns);
  }

  void add(const RecordingMeasures& recording, const Row& cells) {
    Row row = {recording.id, recording.subject, recording.group};
    if (has_condition_) row.push_back(recording.condition);
    row.insert(row.end(), cells.begin(), cells.end());
    text += csv_text({row});
  }

  std::string text;

 private:
  bool has_condition_;
};

void add_period_tables(const Cohort& cohort, FolderFiles& files) {
  RecordingTable stages({"period", "stage", "minutes", "percent", "bouts", "mean_bout_seconds"},
                        false);
  RecordingTable delta({"period", "delta_power", "percent_of_baseline"}, false);
  RecordingTable bouts({"period", "stage", "bouts_per_hour", "latency_seconds"}, true);
  RecordingTable sleep({"period", "sleep_latency_seconds", "rem_latency_seconds",
                        "brief_awakenings", "brief_awakenings_per_hour"},
                       true);
  RecordingTable transitions({"period", "from", "to", "transitions", "transitions_per_hour"}, true);
  for (const RecordingMeasures& recording : cohort.recordings()) {
    for (const PeriodMeasures& period : recording.periods) {
      for (const Stage& stage : cohort.stages()) {
        const StageSummary own = period.of(stage);
        stages.add(recording,
                   {period.name, stage.name(), cell(period.minutes(stage)),
                    cell(period.percent(stage)), cell(own.bouts), cell(own.mean_bout_seconds)});
        bouts.add(recording, {period.name, stage.name(), cell(period.per_hour(own.bouts)),
                              cell(own.latency_seconds)});
        for (const Stage& to : cohort.stages()) {
          const Index count = period.transitions(stage, to);
          if (to != stage)
            transitions.add(recording, {period.name, stage.name(), to.name(), cell(count),
                                        cell(period.per_hour(count))});
        }
      }
      sleep.add(recording,
                {period.name, cell(period.sleep.sleep_latency_seconds),
                 cell(period.sleep.rem_latency_seconds), cell(period.sleep.brief_awakenings),
                 cell(period.awakenings_per_hour_of_sleep())});
      if (recording.periods.front().delta_epochs == 0) continue;
      delta.add(recording, {period.name, cell(period.delta_power),
                            cell(cohort.percent_of_baseline(recording, period))});
    }
  }
  files["stages"] = std::move(stages.text);
  files["delta"] = std::move(delta.text);
  files["bouts"] = std::move(bouts.text);
  files["sleep"] = std::move(sleep.text);
  files["transitions"] = std::move(transitions.text);
}

std::string hours_table(const Cohort& cohort) {
  RecordingTable table({"hour", "stage", "minutes", "percent", "cumulative_minutes", "delta_power",
                        "percent_of_baseline"},
                       true);
  for (const RecordingMeasures& recording : cohort.recordings()) {
    const auto course = cohort.course_of(recording);
    for (const Stage& stage : cohort.stages()) {
      const Curve cumulative = cumulative_minutes(cohort, recording, stage);
      for (Index i = 0; i < std::ssize(course); ++i) {
        const PeriodMeasures& hour = course[i];
        table.add(recording,
                  {cell(cohort.first_hour_of(recording) + i), stage.name(),
                   cell(hour.minutes(stage)), cell(hour.percent(stage)), cell(cumulative[i]),
                   stage == kNrem ? cell(hour.delta_power) : "",
                   stage == kNrem ? cell(cohort.percent_of_baseline(recording, hour)) : ""});
      }
    }
  }
  return table.text;
}

std::string bout_lengths_table(const Cohort& cohort) {
  RecordingTable table({"stage", "from_seconds", "below_seconds", "bouts", "percent_of_bouts"},
                       true);
  for (const RecordingMeasures& recording : cohort.recordings()) {
    for (std::size_t s = 0; s < recording.stages.size(); ++s) {
      const double all = recording.periods.front().of(recording.stages[s]).bouts;
      for (std::size_t bin = 0; bin < kBoutLengthEdges.size(); ++bin) {
        const Index count = recording.bout_counts[s].at(bin);
        table.add(recording,
                  {recording.stages[s].name(), cell(kBoutLengthEdges.at(bin)),
                   bin + 1 < kBoutLengthEdges.size() ? cell(kBoutLengthEdges.at(bin + 1)) : "",
                   cell(count), cell(100 * count / all)});
      }
    }
  }
  return table.text;
}

void add_spectra_tables(const Cohort& cohort, FolderFiles& files) {
  const FrequencyBand range = cohort.spectrum_range();
  Row band_columns = {"stage", "epochs", "signal_unit", "theta_peak_hz"};
  for (const std::string band : kSummaryBandNames)
    band_columns.insert(band_columns.end(), {band + "_power", band + "_percent"});
  RecordingTable bands(band_columns, true);
  RecordingTable spectra({"stage", "frequency_hz", "density", "percent_of_total"}, false);
  RecordingTable normalised(
      {"stage", "frequency_hz", "percent_of_all_stages", "percent_of_baseline"}, true);
  for (const RecordingMeasures& recording : cohort.recordings()) {
    double all_stages = 0;
    for (const Stage& stage : {kWake, kNrem, kRem})
      all_stages += band_power(cohort, recording, stage, range) / 3;
    for (const Stage& stage : cohort.compared_stages()) {
      if (!has_spectrum(recording, stage)) continue;
      Row row = {stage.name(), cell(recording.spectra->epochs[class_of(stage, recording.stages)]),
                 recording.signal_unit, cell(theta_peak_hz(recording, stage))};
      for (const FrequencyBand& band : kSummaryBands) {
        row.insert(row.end(), {cell(band_power(cohort, recording, stage, band)),
                               cell(band_percent(cohort, recording, stage, band))});
      }
      bands.add(recording, row);
      const double total = band_power(cohort, recording, stage, range);
      const std::vector<const RecordingMeasures*> baselines = cohort.baselines_of(recording);
      for (const double hz : recording.spectra->frequencies) {
        if (hz < range.low_hz || hz >= range.high_hz) continue;
        const double density = density_at(recording, stage, hz);
        const double power = density * recording.spectra->frequencies[1];
        spectra.add(recording, {stage.name(), cell(hz), cell(density), cell(100 * power / total)});
        normalised.add(
            recording,
            {stage.name(), cell(hz), cell(100 * power / all_stages),
             baselines.empty() ? ""
                               : cell(100 * density / density_at(*baselines.front(), stage, hz))});
      }
    }
  }
  files["bands"] = std::move(bands.text);
  files["spectra"] = std::move(spectra.text);
  files["normalised_spectra"] = std::move(normalised.text);
}

std::string quality_table(const Cohort& cohort) {
  RecordingTable table(
      {"hours", "unscored_percent", "manual_percent", "artifact_percent", "warned_percent", "model",
       "warnings", "baseline_recording", "baseline_period"},
      true);
  for (const RecordingMeasures& recording : cohort.recordings()) {
    const PeriodMeasures& all = recording.periods.front();
    const RecordingQuality& quality = recording.quality;
    const RecordingMeasures& reference = cohort.delta_reference(recording);
    const bool has_baseline = !std::isnan(cohort.percent_of_baseline(recording, all));
    table.add(recording,
              {cell(all.sleep.epochs * all.epoch_seconds / 3600), cell(quality.unscored_percent),
               cell(quality.manual_percent), cell(quality.artifact_percent),
               cell(quality.warned_percent), quality.model, join(quality.warnings, " "),
               has_baseline ? reference.id : "", has_baseline ? reference.baseline.name : ""});
  }
  return table.text;
}

void add_test_tables(const std::vector<CellTest>& tests, FolderFiles& files) {
  std::vector<Row> plain = {{"measure", "period", "stage", "group_a", "group_b", "n_a", "n_b",
                             "difference", "low", "high", "p", "p_holm"}};
  std::vector<Row> full = plain;
  full.front().insert(full.front().end(),
                      {"family", "test", "mean_a", "mean_b", "cluster_from", "cluster_to"});
  for (const CellTest& test : tests) {
    const Measure& measure = *test.measure;
    const Interval interval = test.interval.value_or(Interval{NAN, NAN});
    plain.push_back({measure.column, measure.period, measure.stage, test.a->name, test.b->name,
                     cell(test.animals_a), cell(test.animals_b), cell(test.difference),
                     cell(interval.low), cell(interval.high), cell(test.p), cell(test.p_holm)});
    Row& row = full.emplace_back(plain.back());
    const bool has_cluster = test.cluster.length > 0;
    row.insert(row.end(), {measure.family, test.kind(), cell(test.mean_a), cell(test.mean_b),
                           has_cluster ? cell(measure.bins[test.cluster.first]) : "",
                           has_cluster ? cell(measure.bins[test.cluster.end() - 1]) : ""});
  }
  files["tests"] = csv_text(plain);
  files["tests_in_full"] = csv_text(full);
}

std::string wide_table(const CohortResults& results) {
  std::vector<Row> rows = {{"subject", "group", "condition", "recordings"}};
  for (const Measure& measure : results.measures) {
    if (!measure.is_curve())
      rows.front().push_back(fmt::format("{}{}{} {}", measure.stage,
                                         measure.stage.empty() ? "" : " ", measure.column,
                                         measure.period));
  }
  for (const CohortCell& own : results.cohort.cells()) {
    for (const CohortAnimal& animal : own.animals) {
      Row& row = rows.emplace_back(
          Row{animal.subject, own.group, own.condition, std::to_string(animal.recordings.size())});
      for (const Measure& measure : results.measures) {
        if (!measure.is_curve()) row.push_back(cell(measure.of(animal).front()));
      }
    }
  }
  return csv_text(rows);
}

}  // namespace

FolderFiles cohort_tables(const CohortResults& results) {
  const Cohort& cohort = results.cohort;
  FolderFiles tables = {{"hours", hours_table(cohort)},
                        {"bout_lengths", bout_lengths_table(cohort)},
                        {"quality", quality_table(cohort)},
                        {"wide", wide_table(results)}};
  add_period_tables(cohort, tables);
  add_spectra_tables(cohort, tables);
  add_test_tables(results.tests, tables);
  FolderFiles files;
  for (auto& [name, text] : tables) files["tables/" + name + ".csv"] = std::move(text);
  return files;
}

std::string epochs_table(const Hypnogram& hypnogram, const EpochPowers& powers,
                         const std::optional<DayClock>& clock) {
  Row header = {"onset", "zeitgeber_hour", "stage"};
  header.insert(header.end(), powers.bands.begin(), powers.bands.end());
  std::string text = csv_text({header});
  const auto out = std::back_inserter(text);
  for (Index epoch = 0; epoch < hypnogram.epochs(); ++epoch) {
    const double onset = epoch * hypnogram.epoch_seconds;
    append_rounded(onset, 10, text);
    text += ',';
    if (clock)
      fmt::format_to(out, "{:.4f}", std::fmod(clock->start_seconds + onset, kSecondsPerDay) / 3600);
    text += ',' + hypnogram.stages[epoch].name();
    for (Index band = 0; band < powers.values.columns; ++band) {
      text += ',';
      if (!std::isnan(powers.values(epoch, band)))
        append_rounded(powers.values(epoch, band), 7, text);
    }
    text += '\n';
  }
  return text;
}

}  // namespace dormouse
