#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/labels/hypnogram_file.h"
#include "workflows/common/hypnogram_output.h"

namespace dormouse::workflows {

struct ConvertRequest {
  std::vector<std::string> files;
  LabelOptions label_options;
  /// Write epochs of this length, each with the stage that covers most of it.
  std::optional<double> rebin_seconds;
  /// When the result's first epoch begins. If it and the labels both have a date, the labels are
  /// counted from it. Otherwise it replaces what the file says.
  std::optional<Moment> start;
  HypnogramOutput output;
};

/// Writes each hypnogram in another format. A bad file gets an `error` in its result.
std::vector<HypnogramResult> convert(const ConvertRequest& request);

/// Reads one hypnogram as it stands in its file.
HypnogramResult read_labels(const std::string& file, const LabelOptions& options);

}  // namespace dormouse::workflows
