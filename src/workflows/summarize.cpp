#include "workflows/summarize.h"

#include <numeric>

#include <algorithm>
#include "core/diagnostics.h"
#include "core/error.h"
#include "data/open_recording.h"
#include "io/text/table.h"
#include "workflows/common/dataset_input.h"
#include "workflows/common/provenance.h"
#include "workflows/common/recording_input.h"

namespace dormouse::workflows {
namespace {

/// A hypnogram, with its recording if it has one.
struct Scored {
  const RecordingSource& source;
  LabelFile labels;
  std::optional<OpenRecording> recording;
  bool is_placed =
      false;  ///< The labels are on the recording's epochs already, as a manifest's are.
};

void check_request(const SummarizeRequest& request) {
  if (request.spectra_file.empty()) return;
  for (const RecordingSource& source : request.recordings) {
    if (source.signal.empty()) refuse("--spectra needs the signal. Give it with --recording");
  }
  check_output(request.spectra_file, request.force);
  for (const RecordingSource& source : request.recordings) {
    check_not_part_of(request.spectra_file, source);
    if (source.holds_band_powers()) {
      refuse("{}: --spectra needs the signal, and this is a table of band powers", source.name());
    }
  }
}

Scored read_scored(const RecordingSource& source) {
  Scored scored{source, read_label_file(source.labels, source.label_options)};
  if (!source.signal.empty()) {
    scored.recording.emplace(source.on_epochs(scored.labels.hypnogram.epoch_seconds), false);
  }
  return scored;
}

std::vector<Scored> read_scored(const Dataset& dataset, const Path& manifest) {
  provide_files(dataset);
  std::vector<Scored> all;
  for (const DatasetRecording& recording : dataset.recordings) {
    if (recording.labels.empty()) {
      note("{} has no labels, and is left out", recording.id);
      continue;
    }
    OpenRecording opened(recording, false);
    LabelFile labels{read_stages(opened, recording)};
    all.push_back({recording, std::move(labels), std::move(opened), true});
  }
  if (all.empty())
    refuse("{0}: no recording has labels. Score them first: dormouse score {0} --out scored",
           manifest.string());
  return all;
}

struct TimedHypnogram {
  const Hypnogram& hypnogram;
  std::optional<Moment> start;
};

/// Finds when the first label begins. The recording's clock counts if it has one, read at the epoch
/// where the labels lie in it.
TimedHypnogram on_the_clock(const Scored& scored) {
  const auto& [source, labels, recording, is_placed] = scored;
  if (is_placed) return {labels.hypnogram, recording->signal().start};
  if (!recording) {
    return {labels.hypnogram, source.read_options.start ? source.read_options.start : labels.start};
  }
  const auto quiet = DiagnosticScope::quiet();  // The labels are placed again, for the spectra.
  const Recording& signal = recording->signal();
  const double seconds = labels.hypnogram.epoch_seconds;
  const PlacedLabels placed =
      place_labels(labels, source.labels, {signal.name, signal.start, signal.epochs(seconds)});
  return {placed.hypnogram,
          signal.start ? signal.start->after(placed.first_epoch * seconds) : labels.start};
}

FileSummary summary_of(const Scored& scored, const Stages& stages) {
  const auto& [source, labels, recording, is_placed] = scored;
  const TimedHypnogram timed = on_the_clock(scored);
  const Hypnogram& hypnogram = timed.hypnogram;
  const auto over = [&](const Period& period) {
    const Index first = period.stretches.empty() ? 0 : period.stretches.front().first;
    return PeriodSummary{period.name, static_cast<double>(first) * hypnogram.epoch_seconds,
                         dormouse::summarize(hypnogram, stages, period)};
  };
  FileSummary summary{.file = is_placed ? source.id : source.labels.string(),
                      .epoch_seconds = hypnogram.epoch_seconds,
                      .start_seconds = clock_seconds_of(timed.start),
                      .whole = over(whole_period(hypnogram))};
  for (const Period& hour : hourly_periods(hypnogram)) summary.hours.push_back(over(hour));
  if (source.lights && (summary.start_seconds || !is_placed)) {
    if (!summary.start_seconds) {
      refuse(
          "{}: --lights needs the clock time of the first epoch. Give --start TIME, or --recording",
          summary.file);
    }
    for (const Period& period : light_periods(hypnogram, *summary.start_seconds, *source.lights)) {
      summary.lights.push_back(over(period));
    }
  }
  if (!recording || !source.has_signal()) return summary;
  const Hypnogram placed = is_placed ? hypnogram : recording->place(labels, source.labels);
  check_hypnogram(*recording, source.labels, placed);
  if (const ChannelPtr& eeg = recording->signal().eeg) {
    summary.spectra = stage_spectra(*eeg, placed, stages);
    const std::vector<Index>& artifacts = summary.spectra->artifacts;
    if (const Index count = std::reduce(artifacts.begin(), artifacts.end()); count > 0) {
      note("{}: epochs left out of the spectra as artifacts: {}", source.name(), count);
    }
    summary.signal_unit = eeg->info().unit;
  }
  return summary;
}

std::string spectra_csv(const std::vector<FileSummary>& files) {
  std::vector<std::vector<std::string>> rows = {
      {"file", "stage", "epochs", "frequency_hz", "density", "signal_unit"}};
  for (const FileSummary& file : files) {
    if (!file.spectra) continue;
    const StageSpectra& spectra = *file.spectra;
    for (std::size_t stage = 0; stage < spectra.epochs.size(); ++stage) {
      for (std::size_t i = 0; i < spectra.density[stage].size(); ++i) {
        rows.push_back({file.file, file.whole.sleep.stages[stage].stage.name(),
                        std::to_string(spectra.epochs[stage]), csv_number(spectra.frequencies[i]),
                        csv_number(spectra.density[stage][i]), file.signal_unit});
      }
    }
  }
  return csv_text(rows);
}

}  // namespace

void SummarizeRequest::take(std::vector<std::string> files, std::vector<std::string> signals,
                            const RecordingSource& reading, bool join) {
  files = without_scoring_records(files);
  if (const auto manifest = manifest_among(files, reading, join)) {
    if (!signals.empty())
      refuse("--recording does not go with a manifest, which names the recordings itself");
    dataset = *manifest;
    return;
  }
  if (join && (files.size() > 1 || signals.empty()))
    refuse("--join takes one hypnogram, and the parts of its recording with --recording");
  if (!join && !signals.empty() && signals.size() != files.size()) {
    refuse(
        "there are {} hypnograms and {} recordings. Give --recording once for each, in the same "
        "order",
        files.size(), signals.size());
  }
  if (signals.empty()) signals.resize(files.size());
  recordings = sources_for(signals, reading, join);
  for (std::size_t i = 0; i < files.size(); ++i) recordings[i].labels = files[i];
}

SummarizeResult summarize(const SummarizeRequest& request) {
  const DiagnosticScope scope;
  check_request(request);
  const Dataset dataset = request.dataset.empty() ? Dataset() : read_dataset(request.dataset);
  check_not_in_dataset(request.spectra_file, request.dataset, dataset);
  std::vector<Scored> all =
      request.dataset.empty() ? std::vector<Scored>() : read_scored(dataset, request.dataset);
  for (const RecordingSource& source : request.recordings) all.push_back(read_scored(source));
  Stages stages = {kWake, kNrem, kRem};
  for (const Scored& scored : all) {
    const Stages own = distinct_stages(scored.labels.hypnogram.stages);
    stages.insert(stages.end(), own.begin(), own.end());
  }
  stages = distinct_stages(stages);

  SummarizeResult result;
  for (const Scored& scored : all) result.files.push_back(summary_of(scored, stages));
  if (!request.spectra_file.empty()) write_file(request.spectra_file, spectra_csv(result.files));
  result.warnings = scope.warnings();
  return result;
}

}  // namespace dormouse::workflows
