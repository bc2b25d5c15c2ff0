#pragma once

#include "config/yaml.h"
#include "core/matrix.h"
#include "storage/files.h"

namespace dormouse::workflows {

struct SimulateRequest {
  Yaml settings;  ///< A map with the keys of a manifest's `simulate`.
  Path folder;
  bool force = false;
};

struct SimulateResult {
  Index recordings = 0;
  double hours = 0;  ///< Of each recording.
  Path manifest;
};

/// Writes simulated recordings, their labels and a manifest that lists them.
SimulateResult simulate(const SimulateRequest& request);

}  // namespace dormouse::workflows
