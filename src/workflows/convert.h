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
  std::optional<Moment> start;  ///< Of the first epoch, in place of what the file says.
  HypnogramOutput output;
};

/// Writes each hypnogram in another format. A bad file gets an `error` in its result.
std::vector<HypnogramResult> convert(const ConvertRequest& request);

}  // namespace dormouse::workflows
