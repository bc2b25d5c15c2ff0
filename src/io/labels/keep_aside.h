#pragma once

// A person's labels are hours of work, so not even --force may destroy them.

#include "core/hypnogram.h"
#include "storage/files.h"

namespace dormouse {

/// Whether replacing `file` with `replacement` may lose a person's label or flag. That is so for
/// any file that cannot be read without further options. `replacement` may be empty.
bool would_lose_labels(const Path& file, const Hypnogram& replacement);

/// Copies a file to an unused name beside it, such as day.kept-1.tsv, and returns that name. An
/// earlier copy with the same content is used again.
Path keep_aside(const Path& file);

}  // namespace dormouse
