#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/architecture.h"
#include "analysis/stage_spectra.h"

#include "studies/results/metrics_json.h"

namespace dormouse::cli {

struct PeriodSummary {
  std::string name;
  double onset_seconds = 0;
  SleepSummary sleep;
};

/// What `summarize` found in one hypnogram. All files of one call share their stages.
struct FileSummary {
  std::string file;
  double epoch_seconds = 0;
  std::optional<double> start_seconds;  ///< clock time
  PeriodSummary whole;
  std::vector<PeriodSummary> hours;
  std::vector<PeriodSummary> lights;  ///< empty when the light period is unknown
  std::optional<StageSpectra> spectra;
  std::string signal_unit;
};

Json summaries_json(const std::vector<FileSummary>& files);
std::string summaries_csv(const std::vector<FileSummary>& files, bool hourly);
std::string summaries_table(const std::vector<FileSummary>& files, bool hourly);
std::string spectra_csv(const std::vector<FileSummary>& files);

}  // namespace dormouse::cli
