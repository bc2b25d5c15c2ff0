#pragma once

#include <string>
#include <vector>

#include "config/settings.h"
#include "studies/experiment.h"

namespace dormouse {

/// Lays the KEY=VALUE of `--set` over an experiment as it was read from its file.
void apply_to_experiment(Yaml& experiment, std::vector<std::string> assignments);

/// `models` as a list of maps.
Yaml entries_of(const Yaml& models);
/// Adds to `flat` the dotted keys of a map whose keys may be dotted, nested or both.
void flatten(const Yaml& map, const std::string& prefix, Yaml& flat);
/// A `sweep` with dotted keys alone.
Yaml flattened(const Yaml& sweep);
/// Of an expanded description, in which only a network's training has an optimizer.
bool has_network(const Yaml& description);

/// From the experiment's `models` and `sweep`. Up to 200 are recorded as `models` alone.
std::vector<NamedModel> parse_models(Settings& experiment, double epoch_seconds);

}  // namespace dormouse
