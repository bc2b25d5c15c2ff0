#pragma once

#include <vector>

#include "storage/files.h"

namespace dormouse {

void sort_by_name(std::vector<Path>& files);

/// Lists the files that a path with `*` matches, in the order of `comes_before`. Only `*` is
/// special, and it matches neither a slash nor a leading dot. A path that exists, or has no `*`,
/// stands for itself. The files that dormouse writes beside others match only a pattern that asks
/// for them.
std::vector<Path> expand_pattern(const Path& pattern);

}  // namespace dormouse
