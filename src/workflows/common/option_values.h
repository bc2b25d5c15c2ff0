#pragma once

// Reads the values of options that every front takes as text. Each refuses in terms of the flag.

#include <string>

#include "config/yaml.h"
#include "core/clock.h"
#include "data/recording_source.h"

namespace dormouse::workflows {

Moment parse_start(const std::string& text);
LightPeriod parse_lights(const std::string& text);
/// Reads names such as "Cataplexy,Torpor".
Stages parse_own_stages(const std::string& text);
/// Reads `--columns`, which names the columns of a table of band powers and of a table of labels.
void set_columns(RecordingSource& source, const std::string& text);
/// Sets `key` of a `reject` section to a value, or to a list if `text` has commas.
void set_rejection(Yaml& reject, const std::string& key, const std::string& text,
                   const std::string& flag);

}  // namespace dormouse::workflows
