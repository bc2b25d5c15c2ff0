#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/errors.h"
#include "core/confusion.h"
#include "core/warning.h"
#include "io/labels/hypnogram_file.h"
#include "studies/results/metrics_json.h"

namespace dormouse::workflows {

struct CompareRequest {
  std::string reference;  ///< The hypnogram that is taken as true.
  std::string other;      ///< The hypnogram to judge.
  std::string second;     ///< Another one to judge, or empty.
  LabelOptions label_options;
};

struct CompareResult {
  Confusion confusion;  ///< Over the epochs that both have scored.
  BoundaryErrors boundaries;
  std::vector<BoundaryErrors> stage_boundaries;  ///< For each stage of `confusion`.
  std::optional<SharedErrors> shared_errors;     ///< Between `other` and `second`.
  Warnings warnings;
};

/// Measures how well two hypnograms agree, aligning them by their start times where they have any.
CompareResult compare(const CompareRequest& request);

Json comparison_json(const CompareResult& result);

}  // namespace dormouse::workflows
