#pragma once

#include "io/labels/hypnogram_file.h"

namespace dormouse {

/// Gives the file in which a review keeps its edits to a label file that it must not write again.
Path review_edits_of(const Path& labels);

/// Warns if there are such edits, which reading `labels` leaves out.
void warn_of_review_edits(const Path& labels);

/// Reads labels as `read_label_file` does, but does not warn of a review's edits.
LabelFile read_unedited_labels(const Path& path, const LabelOptions& options);

}  // namespace dormouse
