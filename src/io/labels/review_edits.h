#pragma once

#include "io/labels/hypnogram_file.h"

namespace dormouse {

/// Where a review keeps its edits to a label file that it must not write again.
Path review_edits_of(const Path& labels);

/// Warns if there are such edits, which reading `labels` leaves out.
void warn_of_review_edits(const Path& labels);

/// `read_label_file` without that warning.
LabelFile read_unedited_labels(const Path& path, const LabelOptions& options);

}  // namespace dormouse
