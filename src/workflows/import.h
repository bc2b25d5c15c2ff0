#pragma once

#include <optional>
#include <string>

#include "core/warning.h"
#include "storage/files.h"

namespace dormouse::workflows {

struct ImportRequest {
  Path network;  ///< A MAT file of AccuSleep, or a .pth file of AccuSleePy.
  /// The epoch length that it was trained on, which a MAT file does not store.
  std::optional<double> epoch_seconds;
  /// The stages of its outputs in order, such as "Wake,NREM,REM". A dlnetwork does not store them.
  std::string outputs;
  Path out;
  bool force = false;
};

struct ImportResult {
  Index parameters = 0;
  double epoch_seconds = 0;
  Warnings warnings;
};

/// Turns another program's network into a model file.
ImportResult import_network(const ImportRequest& request);

}  // namespace dormouse::workflows
