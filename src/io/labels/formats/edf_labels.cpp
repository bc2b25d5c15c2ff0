// Stages in an EDF file: its annotations, or the channel in which Sirenia keeps its scores.
#include <algorithm>
#include <cmath>
#include <cstring>

#include "config/settings.h"
#include "core/error.h"
#include "core/text.h"
#include "io/edf/annotations.h"
#include "io/labels/label_formats.h"
#include "io/labels/label_grid.h"

namespace dormouse {
namespace {

using Annotations = std::vector<EdfAnnotation>;

/// Times of annotations that differ by less than this many seconds are the same, but for rounding.
constexpr double kOnsetToleranceSeconds = 1e-3;

/// The annotations of a file that bear on its hypnogram. Each list is in order of time.
struct StageAnnotations {
  Annotations stages;
  Annotations artifacts;  ///< These lie over stages, and flag them.
};

/// Tells whether any of `stages` lasts through `seconds`.
bool covers(const Annotations& stages, double seconds) {
  const auto after =
      std::ranges::upper_bound(stages, seconds + kOnsetToleranceSeconds, {}, &EdfAnnotation::onset);
  return after != stages.begin() &&
         (after - 1)->onset + (after - 1)->duration > seconds + kOnsetToleranceSeconds;
}

/// Where no stage states a duration, each lasts until the next, and the last until the signal ends.
void fill_durations(Annotations& stages, double end_seconds) {
  if (std::ranges::any_of(stages, [](const EdfAnnotation& stage) { return stage.duration > 0; })) {
    return;
  }
  for (std::size_t i = 0; i < stages.size(); ++i) {
    const double next = i + 1 < stages.size() ? stages[i + 1].onset : end_seconds;
    stages[i].duration = next - stages[i].onset;
  }
}

StageAnnotations find_stage_annotations(Annotations all, const LabelDecoder& decoder,
                                        double end_seconds) {
  std::ranges::stable_sort(all, {}, &EdfAnnotation::onset);
  const auto is_standard = [](const EdfAnnotation& annotation) {
    return lowercase(annotation.text).starts_with("sleep stage");
  };
  const bool standard = std::ranges::any_of(all, is_standard);
  StageAnnotations sorted;
  Annotations others;
  for (EdfAnnotation& annotation : all) {
    const auto label = decoder.find(annotation.text);
    const bool stage = is_standard(annotation) || (label && label->stage != kArtifact);
    (stage ? sorted.stages : others).push_back(std::move(annotation));
  }
  fill_durations(sorted.stages, end_seconds);
  std::erase_if(sorted.stages, [](const EdfAnnotation& stage) { return stage.duration <= 0; });
  if (sorted.stages.empty()) return sorted;

  // Among bare names, a text that fills a gap between stages is a stage too, known or not.
  Annotations in_gaps;
  for (EdfAnnotation& annotation : others) {
    if (annotation.duration <= 0) continue;
    const bool artifact = decoder.find(annotation.text).has_value();
    if (!covers(sorted.stages, annotation.onset)) {
      if (artifact || !standard) in_gaps.push_back(std::move(annotation));
    } else if (artifact) {
      sorted.artifacts.push_back(std::move(annotation));
    }
  }
  sorted.stages.insert(sorted.stages.end(), in_gaps.begin(), in_gaps.end());
  return sorted;
}

void flag_artifacts(const Annotations& artifacts, Hypnogram& hypnogram) {
  const auto epoch_at = [&](double seconds) {
    return std::clamp<double>(seconds / hypnogram.epoch_seconds, 0, hypnogram.epochs());
  };
  Index epoch = 0;
  for (const EdfAnnotation& artifact : artifacts) {
    hypnogram.flagged.resize(hypnogram.epochs());
    epoch = std::max(epoch, static_cast<Index>(epoch_at(artifact.onset + kOnsetToleranceSeconds)));
    for (; epoch < epoch_at(artifact.onset + artifact.duration - kOnsetToleranceSeconds); ++epoch) {
      hypnogram.flagged[epoch] = true;
    }
  }
}

LabelFile lay_annotations(const StageAnnotations& sorted, const LabelDecoder& decoder,
                          const Path& path, const LabelOptions& options) {
  const auto place = [&](Index i) {
    return fmt::format("{}, at {:.10g} s", path.string(), sorted.stages[i].onset);
  };
  std::vector<std::string> texts;
  texts.reserve(sorted.stages.size());
  for (const EdfAnnotation& stage : sorted.stages) texts.push_back(stage.text);
  std::vector<TimedLabel> labels;
  for (const Label& label : decoder.decode(texts, place)) {
    const Index i = std::ssize(labels);
    labels.push_back({sorted.stages[i].onset, sorted.stages[i].duration, label, i});
  }
  GriddedLabels grid = lay_on_grid(std::move(labels), options.epoch_seconds, path.string(), place);
  flag_artifacts(sorted.artifacts, grid.hypnogram);
  return {std::move(grid.hypnogram), "EDF+ annotations", true, {}, grid.row_seconds};
}

/// Reads Sirenia's channel of scores. Each data record is an epoch, and the score is its stored
/// integer.
std::optional<LabelFile> read_score_channel(const RandomAccessFile& file, const EdfHeader& header,
                                            const LabelOptions& options) {
  const auto score = std::ranges::find_if(header.signals, [](const EdfSignal& signal) {
    return signal.record_samples == 1 && lowercase(signal.label).find("score") != std::string::npos;
  });
  if (score == header.signals.end() || header.stretches.size() != 1 ||
      header.records > kMaxLabelEpochs || header.record_seconds < kEpochSeconds.low) {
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
  return lay_epochs(labels, {"Sirenia scores in EDF", "sirenia", header.record_seconds},
                    file.path(), options);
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

  const LabelDecoder decoder(options.codes, options.own_stages, {});
  const StageAnnotations sorted = find_stage_annotations(read_edf_annotations(file, *header),
                                                         decoder, header->duration_seconds());
  auto labels = sorted.stages.empty() ? read_score_channel(file, *header, options)
                                      : lay_annotations(sorted, decoder, path, options);
  if (!labels) {
    refuse(
        "{}: no annotation in this EDF file is a stage. Give the file with the labels, or say "
        "which texts are stages, as in --codes 'Active=Wake,Quiet=NREM'",
        path.string());
  }
  // Programs that do not know the time write midnight.
  if (clock_seconds_of(header->start) != 0) labels->start = header->start;
  return labels;
}

}  // namespace dormouse
