#pragma once

#include "core/warning.h"
#include "storage/files.h"

namespace dormouse::workflows {

struct ImportRequest {
  Path network;              ///< A MAT file that AccuSleep saved.
  double epoch_seconds = 0;  ///< The length that it was trained on, which its file does not store.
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
