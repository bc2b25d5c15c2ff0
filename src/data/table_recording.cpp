#include "data/table_recording.h"

#include <algorithm>

#include "core/band_table.h"
#include "core/text.h"

namespace dormouse {

void apply_table_columns(Settings& settings, TableColumns& columns) {
  if (!settings.has("columns")) return;
  Settings names = settings.section("columns");
  columns.stage = names.text("stage", columns.stage);
  columns.delta = names.text("delta", columns.delta);
  columns.theta = names.text("theta", columns.theta);
  columns.higher = names.texts("higher", columns.higher);
  columns.emg = names.text("emg", columns.emg);
  for (const std::string& name : columns.higher) {
    if (trim(name).empty()) names.fail("higher", "holds an empty name. Give each column's header");
  }
}

Recording crop_table(Recording whole, Index first, Index count) {
  auto table = std::make_shared<BandTable>(*whole.table);
  Matrix& powers = table->powers;
  powers.rows = std::min(count, powers.rows - first);
  powers.values.erase(powers.values.begin(), powers.values.begin() + first * powers.columns);
  powers.values.resize(powers.rows * powers.columns);
  whole.table = std::move(table);
  return whole;
}

}  // namespace dormouse
