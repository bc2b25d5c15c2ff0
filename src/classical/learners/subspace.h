#pragma once

#include <vector>

#include "classical/examples.h"
#include "core/random.h"

namespace dormouse::classical {

/// Draws the columns of one member of an ensemble, rising: those that are `in_every_subspace`, and
/// `fraction` of the others, rounded up.
std::vector<Index> draw_subspace(const std::vector<ExampleColumn>& columns, double fraction,
                                 Random random);

}  // namespace dormouse::classical
