// Reads the stages in an EDF file: its annotations, or the channel in which Sirenia keeps its
// scores.
#include <algorithm>
#include <cmath>

#include "config/settings.h"
#include "core/error.h"
#include "core/text.h"
#include "io/edf/annotations.h"
#include "io/labels/formats/stage_events.h"
#include "io/labels/label_formats.h"

namespace dormouse {
namespace {

std::optional<LabelFile> read_stage_annotations(const RandomAccessFile& file,
                                                const EdfHeader& header,
                                                const LabelOptions& options) {
  const LabelDecoder decoder(options.codes, options.own_stages, {});
  const std::vector<EdfAnnotation> annotations = read_edf_annotations(file, header);
  EventRules rules{.epoch_seconds = options.epoch_seconds};
  if (header.duration_seconds() > 0) rules.end_seconds = header.duration_seconds();
  std::vector<Event> events;
  bool has_stage = false;
  for (Index i = 0; i < std::ssize(annotations); ++i) {
    const auto& [onset, duration, text] = annotations[i];
    const auto label = decoder.find(text);
    const bool is_artifact = label && label->stage == kArtifact;
    // A mark at one instant says nothing of how long an artifact lasts.
    if (duration < 0 || (is_artifact && duration == 0)) continue;
    if (is_standard_stage(text)) rules.unknown = UnknownStages::Nowhere;
    has_stage = has_stage || is_standard_stage(text) || (label && !is_artifact);
    events.push_back({onset, duration, text, i});
  }
  if (!has_stage) return {};
  const std::string source = file.path().string();
  const auto place = [&](Index i) {
    return fmt::format("{}, at {:.10g} s", source, annotations[i].onset);
  };
  const StageEvents found = find_stage_events(std::move(events), decoder, rules, source, place);
  GriddedLabels grid = lay_on_grid(found.stages, options.epoch_seconds, source, place);
  found.flag_artifacts(grid.hypnogram);
  return LabelFile{.hypnogram = std::move(grid.hypnogram),
                   .format = "EDF+ annotations",
                   .stores_times = true,
                   .label_seconds = grid.row_seconds,
                   .recording_was_cropped = found.were_cropped};
}

/// Reads Sirenia's channel of scores. Each data record is an epoch, and the score is its stored
/// integer.
std::optional<LabelFile> read_score_channel(const RandomAccessFile& file, const EdfHeader& header,
                                            const LabelOptions& options) {
  const auto score = std::ranges::find_if(header.signals, [](const EdfSignal& signal) {
    return signal.record_samples == 1 && lowercase(signal.label).find("score") != std::string::npos;
  });
  if (score == header.signals.end() || header.records > kMaxLabelEpochs ||
      header.record_seconds < kEpochSeconds.low) {
    return {};
  }
  EpochLabels labels{
      .place = [&](Index i) { return fmt::format("{}, record {}", file.path().string(), i + 1); }};
  for (Index record = 0; record < header.records; ++record) {
    std::int16_t digital = 0;
    file.read(header.data_offset + record * header.record_bytes + score->record_offset,
              std::as_writable_bytes(std::span(&digital, 1)));
    labels.texts.push_back(std::to_string(digital));
  }
  for (const EdfStretch& stretch : header.stretches) {
    const Index first = std::llround(stretch.onset_seconds / header.record_seconds);
    for (Index i = 0; i < stretch.records; ++i) labels.times.epochs.push_back(first + i);
  }
  labels.times.epoch_seconds = header.record_seconds;
  return lay_epochs(labels, {"Sirenia scores in EDF", "sirenia"}, file.path(), options);
}

}  // namespace

std::optional<LabelFile> read_edf_labels(const Path& path, const LabelOptions& options,
                                         bool alone) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return {};
  const RandomAccessFile file(path);
  if (alone && !holds_only_annotations(file)) return {};
  const auto header = read_edf_header(file);
  if (!header) return {};

  auto labels = read_stage_annotations(file, *header, options);
  if (!labels) labels = read_score_channel(file, *header, options);
  if (!labels) {
    refuse(
        "{}: no annotation in this EDF file is a stage. Give the file with the labels, or say "
        "which texts are stages, as in --codes 'Active=Wake,Quiet=NREM'",
        path.string());
  }
  // Programs that know neither the day nor the time write midnight.
  if (header->start != Moment()) labels->start = header->start;
  return labels;
}

}  // namespace dormouse
