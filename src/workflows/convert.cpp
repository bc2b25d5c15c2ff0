#include "workflows/convert.h"

#include "core/diagnostics.h"
#include "io/labels/label_grid.h"
#include "workflows/common/provenance.h"

namespace dormouse::workflows {
namespace {

/// Gives the hypnogram of a file, counted from the request's start if both have a date.
Hypnogram from_start(const LabelFile& file, const Path& path, const ConvertRequest& request) {
  const Hypnogram& labels = file.hypnogram;
  const bool has_date = file.start && (file.start->date || has_reading(file.possible_dates));
  if (has_date && request.start && request.start->date) {
    // The recording's length is unknown, so it may be as long as any hypnogram.
    const ClockSpan recording{"the recording", request.start, kMaxLabelEpochs};
    const Index offset =
        clock_offset(recording, file.span(path), labels.epoch_seconds, true).epochs;
    return slice(labels, -offset, offset + labels.epochs());
  }
  if (has_date && request.output.format != "edf") {
    note(
        "{}: this format keeps no date, so its times count from the labels' start, {}. If the "
        "recording starts at another time, give that with --start YYYY-MM-DDTHH:MM:SS",
        path.string(), format_moment(*file.start));
  }
  return labels;
}

}  // namespace

std::vector<HypnogramResult> convert(const ConvertRequest& request) {
  const DiagnosticScope scope;
  const std::vector<std::string> files = without_scoring_records(request.files);
  const std::vector<Path> outputs = request.output.files_for(files, {});
  return for_each_input(files, scope.warnings(), [&](std::size_t i, HypnogramResult& result) {
    LabelOptions options = request.label_options;
    if (request.rebin_seconds) {
      // A file that does not state its epochs must not be taken to have the new ones.
      options.label_seconds = read_hypnogram(files[i], options).epoch_seconds;
      options.epoch_seconds = request.rebin_seconds;
    }
    const LabelFile file = read_label_file(files[i], options);
    result.hypnogram = from_start(file, files[i], request);
    request.output.deliver(result, outputs[i], request.start ? request.start : file.start);
  });
}

HypnogramResult read_labels(const std::string& file, const LabelOptions& options) {
  const DiagnosticScope scope(file);
  LabelFile labels = read_label_file(file, options);
  return {.input = file,
          .hypnogram = std::move(labels.hypnogram),
          .start = labels.start,
          .warnings = scope.warnings()};
}

}  // namespace dormouse::workflows
