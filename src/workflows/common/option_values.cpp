#include "workflows/common/option_values.h"

#include "core/error.h"
#include "core/text.h"

namespace dormouse::workflows {

Moment parse_start(const std::string& text) {
  const auto start = parse_moment(text);
  if (!start) refuse("--start must be like 07:00 or 2025-03-13T07:00, but is '{}'", text);
  return *start;
}

LightPeriod parse_lights(const std::string& text) {
  const auto lights = parse_light_period(text);
  if (!lights) refuse("--lights must be like 07:00-19:00, but is '{}'", text);
  return *lights;
}

Stages parse_own_stages(const std::string& text) {
  Stages stages;
  for (const std::string& name : split(text, ',')) {
    const auto stage = define_stage(name);
    if (!stage) refuse("--stages: '{}' cannot name a stage. Start with a letter", name);
    stages.push_back(*stage);
  }
  return stages;
}

void set_columns(RecordingSource& source, const std::string& text) {
  source.columns = parse_table_columns(text);
  source.label_options.stage_column = source.columns.stage;
}

void set_rejection(Yaml& reject, const std::string& key, const std::string& text,
                   const std::string& flag) {
  Yaml given = Yaml::list({}, {.source = flag});
  for (const std::string& item : split(text, ','))
    given.items.push_back(Yaml::scalar(item, given.origin));
  reject.set(key, given.items.size() == 1 ? given.items[0] : given);
}

}  // namespace dormouse::workflows
