#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/architecture.h"
#include "analysis/stage_spectra.h"
#include "core/warning.h"
#include "data/recording_source.h"

namespace dormouse::workflows {

struct SummarizeRequest {
  /// Each one's `labels` is a hypnogram. Its `signal` may be empty; if not, it gives the start time
  /// and the mean spectra.
  std::vector<RecordingSource> recordings;
  Path dataset;  ///< A manifest, in place of `recordings`. Those of its recordings that have labels
                 ///< count.
  Path spectra_file;  ///< Where to write the spectra as CSV, or empty.
  bool force = false;

  /// Fills in the dataset or the recordings from what a user names: a manifest, or hypnograms with
  /// a signal for each or for none. `reading` holds for them all.
  void take(std::vector<std::string> files, std::vector<std::string> signals,
            const RecordingSource& reading, bool join);
};

struct PeriodSummary {
  std::string name;
  double onset_seconds = 0;
  SleepSummary sleep;
};

/// What `summarize` found in one hypnogram. All files of one call share their stages.
struct FileSummary {
  std::string file;
  double epoch_seconds = 0;
  std::optional<double> start_seconds;  ///< The time of day of the first label.
  PeriodSummary whole;
  std::vector<PeriodSummary> hours;
  std::vector<PeriodSummary> lights;  ///< empty when the light period is unknown
  std::optional<StageSpectra> spectra;
  std::string signal_unit;
};

struct SummarizeResult {
  std::vector<FileSummary> files;
  Warnings warnings;
};

/// Gives time in stage, bouts, latencies and transitions: in all, by hour, and by light and dark.
SummarizeResult summarize(const SummarizeRequest& request);

}  // namespace dormouse::workflows
