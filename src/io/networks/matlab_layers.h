#pragma once

#include <vector>

#include "io/matlab/mat_objects.h"

namespace dormouse::networks {

/// Tells whether a variable of a MAT file is a SeriesNetwork or a dlnetwork.
bool is_matlab_network(const mat5::Value& variable);

/// Returns the layers of such a network from its input to its output. Throws `Malformed` unless
/// they form one chain.
std::vector<mat5::Objects::Object> layers_in_order(const mat5::Objects& objects,
                                                   const mat5::Value& variable);

}  // namespace dormouse::networks
