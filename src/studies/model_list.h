#pragma once

#include <string>
#include <vector>

#include "core/settings.h"
#include "studies/experiment.h"

namespace dormouse {

/// Lays the KEY=VALUE of `--set` over an experiment as it was read from its file.
void apply_to_experiment(Yaml& experiment, std::vector<std::string> assignments);

/// From the experiment's `models` and `sweep`; the result is recorded as `models` alone.
std::vector<NamedModel> parse_models(Settings& experiment, double epoch_seconds);

}  // namespace dormouse
