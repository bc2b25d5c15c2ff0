// The summaries as CSV and as tables for the terminal.
#include "cli/output.h"
#include "cli/summary_output.h"
#include "core/format.h"
#include "core/text.h"
#include "io/text/table.h"

namespace dormouse::cli {
namespace {

using Rows = std::vector<std::vector<std::string>>;

std::vector<PeriodSummary> chosen_periods(const FileSummary& file, bool hourly) {
  std::vector<PeriodSummary> periods = {file.whole};
  periods.insert(periods.end(), file.lights.begin(), file.lights.end());
  if (hourly) periods.insert(periods.end(), file.hours.begin(), file.hours.end());
  return periods;
}

/// Adds a column for the changes from each row's stage to each stage.
void add_transitions(const SleepSummary& sleep, Index from, std::vector<std::string>& row) {
  for (Index to = 0; to < std::ssize(sleep.stages); ++to) {
    row.push_back(std::to_string(sleep.transitions.at(from, to)));
  }
}

/// Gives a stage's share of `whole`. A period with no scored epoch has no shares.
std::optional<double> share_of(const StageSummary& stage, const SleepSummary& sleep, double whole) {
  return sleep.epochs > sleep.unscored_epochs ? std::optional(whole * stage.fraction)
                                              : std::nullopt;
}

std::string band_table(const FileSummary& file) {
  const StageSpectra& spectra = *file.spectra;
  Rows rows = {{"EEG power" + (file.signal_unit.empty() ? "" : " (" + file.signal_unit + "^2)")}};
  for (const FrequencyBand& band : kSummaryBands)
    rows[0].push_back(fmt::format("{}-{} Hz", band.low_hz, band.high_hz));
  for (std::size_t stage = 0; stage < spectra.epochs.size(); ++stage) {
    if (spectra.epochs[stage] == 0) continue;
    rows.push_back({file.whole.sleep.stages[stage].stage.name()});
    for (const FrequencyBand& band : kSummaryBands) {
      rows.back().push_back(fmt::format("{:.4g}", spectra.power(stage, band)));
    }
  }
  return format_table(rows);
}

}  // namespace

std::string summaries_csv(const std::vector<FileSummary>& files, bool hourly) {
  Rows rows = {{"file", "period", "onset_seconds", "stage", "epochs", "seconds", "fraction",
                "bouts", "mean_bout_seconds", "latency_seconds", "unscored_epochs",
                "sleep_latency_seconds", "rem_latency_seconds"}};
  for (const StageSummary& stage : files.front().whole.sleep.stages)
    rows[0].push_back("to_" + stage.stage.name());
  for (const FileSummary& file : files) {
    for (const auto& [name, onset, sleep] : chosen_periods(file, hourly)) {
      for (Index i = 0; i < std::ssize(sleep.stages); ++i) {
        const StageSummary& stage = sleep.stages[i];
        rows.push_back(
            {file.file, name, csv_number(onset), stage.stage.name(), std::to_string(stage.epochs),
             csv_number(static_cast<double>(stage.epochs) * file.epoch_seconds),
             csv_number(share_of(stage, sleep, 1)), std::to_string(stage.bouts),
             csv_number(stage.mean_bout_seconds), csv_number(stage.latency_seconds),
             std::to_string(sleep.unscored_epochs), csv_number(sleep.sleep_latency_seconds),
             csv_number(sleep.rem_latency_seconds)});
        add_transitions(sleep, i, rows.back());
      }
    }
  }
  return csv_text(rows);
}

std::string summaries_table(const std::vector<FileSummary>& files, bool hourly) {
  std::vector<std::string> sections;
  for (const FileSummary& file : files) {
    const SleepSummary& whole = file.whole.sleep;
    Rows rows = {{"Period", "Stage", "Minutes", "%", "Bouts", "Mean bout (s)", "Latency (s)"}};
    for (const StageSummary& stage : whole.stages) rows[0].push_back("To " + stage.stage.name());
    for (const auto& [name, onset, sleep] : chosen_periods(file, hourly)) {
      for (Index i = 0; i < std::ssize(sleep.stages); ++i) {
        const StageSummary& stage = sleep.stages[i];
        rows.push_back(
            {i == 0 ? name : "", stage.stage.name(),
             format_figure(static_cast<double>(stage.epochs) * file.epoch_seconds / 60, 1),
             format_figure(share_of(stage, sleep, 100), 1), std::to_string(stage.bouts),
             format_figure(stage.mean_bout_seconds, 1), format_figure(stage.latency_seconds, 1)});
        add_transitions(sleep, i, rows.back());
      }
    }
    sections.push_back(fmt::format("{}: {} epochs of {} s, {} unscored\n{}", file.file,
                                   whole.epochs, file.epoch_seconds, whole.unscored_epochs,
                                   format_table(rows, 2)));
    if (file.spectra) sections.push_back(band_table(file));
  }
  return join(sections, "\n");
}

}  // namespace dormouse::cli
