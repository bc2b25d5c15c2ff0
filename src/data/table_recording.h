#pragma once

#include "config/settings.h"
#include "data/dataset.h"

/// The entries of a manifest that are tables of band powers.
namespace dormouse {

/// Lays the key `columns`, if it is given, over `columns`.
void apply_table_columns(Settings& settings, TableColumns& columns);

/// `count` rows of a recording's table from `first` on, or as many as there are.
Recording crop_table(Recording whole, Index first, Index count);

}  // namespace dormouse
