#pragma once

// The two readers behind `MatFile`. Both pass over what is neither real numbers nor text, such as
// cells, objects and sparse matrices, and both refuse a file that is cut off or damaged.

#include "io/matlab/mat_file.h"

namespace dormouse {

/// Structs that nest deeper than this are passed over, so that the stack cannot overflow.
inline constexpr int kMaxStructDepth = 8;
/// A longer text is no name or unit, and is passed over.
inline constexpr Index kMaxMatTextLength = 256;

MatFile::Content list_mat5(const Path& path);
MatFile::Content list_mat73(const Path& path);

/// Decodes the UTF-16 or UTF-32 units of a MATLAB text, as far as names and units need.
std::string mat_text(const binary::Numbers& codes);

}  // namespace dormouse
