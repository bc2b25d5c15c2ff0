#pragma once

#include "core/band_table.h"

namespace dormouse {

/// Tells whether a table's EEG bands are shares of their epoch's total power, as fractions or as
/// percentages. The table need not hold all the bands that make up that total.
bool are_relative_powers(const BandTable& table);

}  // namespace dormouse
