#include "workflows/compare.h"

#include <cstdlib>
#include <nlohmann/json.hpp>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/labels/clock_offset.h"
#include "studies/results/errors_json.h"

namespace dormouse::workflows {
namespace {

/// Counts the epochs that both have scored, and that `other` marks as a person's.
Index count_compared_manual(const Hypnogram& reference, const Hypnogram& other) {
  Index count = 0;
  for (Index i = 0; i < std::ssize(other.manual); ++i) {
    count += is_manual(other, i) && reference.stages[i] != kUnscored ? 1 : 0;
  }
  return count;
}

/// Reads the hypnogram in `path` onto the epochs of the reference.
Hypnogram aligned_with(const CompareRequest& request, const LabelFile& reference_file,
                       const std::string& path) {
  const LabelFile file = read_label_file(path, request.label_options);
  const Hypnogram& reference = reference_file.hypnogram;
  const Hypnogram& other = file.hypnogram;
  if (!same_epoch_length(reference.epoch_seconds, other.epoch_seconds)) {
    refuse("{} has epochs of {} s and {} of {} s. Choose the length to compare at with --epoch",
           request.reference, reference.epoch_seconds, path, other.epoch_seconds);
  }
  const ClockOffset offset = clock_offset(reference_file.span(request.reference), file.span(path),
                                          reference.epoch_seconds, false);
  if (std::abs(reference.epochs() - other.epochs()) > 1) {
    warn("unequal-lengths",
         "{} spans {} epochs and {} spans {}. Only those that both have scored are compared{}",
         request.reference, reference.epochs(), path, other.epochs(),
         reference_file.start.has_value() == file.start.has_value()
             ? ""
             : ". Only one states its start, so they are taken to start together. `dormouse "
               "convert --start` counts it from the start of the recording");
  }
  if (std::abs(reference.epochs() - other.epochs()) <= 1 &&
      reference_file.start.has_value() != file.start.has_value()) {
    note("Only {} states when it starts, so the two are taken to start together",
         file.start ? path : request.reference);
  }
  Hypnogram aligned = slice(other, -offset.epochs, reference.epochs());
  if (const Index kept = count_compared_manual(reference, aligned); kept > 0) {
    warn("manual-labels-compared",
         "{}: {} epochs are manual labels that scoring kept. To judge the model alone, score with "
         "--rescore",
         path, kept);
  }
  return aligned;
}

/// Lists the stages that occur in the epochs that both have scored.
Stages shared_stages(const Hypnogram& reference, const Hypnogram& other) {
  Stages shared;
  for (Index i = 0; i < reference.epochs(); ++i) {
    if (reference.stages[i] == kUnscored || other.stages[i] == kUnscored) continue;
    for (const Stage& stage : {reference.stages[i], other.stages[i]}) {
      if (class_of(stage, shared) == kNoClass) shared.push_back(stage);
    }
  }
  return distinct_stages(shared);
}

}  // namespace

CompareResult compare(const CompareRequest& request) {
  const DiagnosticScope scope;
  const LabelFile reference_file = read_label_file(request.reference, request.label_options);
  const std::vector<Stage>& reference = reference_file.hypnogram.stages;
  const Hypnogram other = aligned_with(request, reference_file, request.other);
  CompareResult result{Confusion(shared_stages(reference_file.hypnogram, other))};
  if (result.confusion.stages.empty()) {
    refuse("{} and {} have no scored epoch in common. Check that they are of the same recording",
           request.reference, request.other);
  }
  result.confusion.add(reference, other.stages);
  result.boundaries = boundary_errors(reference, other.stages);
  for (const Stage& stage : result.confusion.stages) {
    result.stage_boundaries.push_back(boundary_errors(reference, other.stages, stage));
  }
  if (!request.second.empty()) {
    result.shared_errors = shared_errors(
        reference, other.stages, aligned_with(request, reference_file, request.second).stages);
  }
  result.warnings = scope.warnings();
  return result;
}

Json comparison_json(const CompareResult& result) {
  Json json = metrics_json(result.confusion);
  json["boundaries"] = boundaries_json(result.boundaries);
  for (Index s = 0; s < result.confusion.size(); ++s) {
    json["classes"][result.confusion.stages[s].name()]["boundaries"] =
        boundaries_json(result.stage_boundaries[s]);
  }
  if (result.shared_errors) json["errors"] = shared_errors_json(*result.shared_errors);
  return json;
}

}  // namespace dormouse::workflows
