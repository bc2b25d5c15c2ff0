#pragma once

#include "io/labels/hypnogram_file.h"

namespace dormouse {

/// Reads labels and places them on a recording of `epochs` epochs, as `OpenRecording` does.
inline Hypnogram read_labels_for(const Path& path, const LabelOptions& options, Index epochs,
                                 const std::string& name, const std::optional<Moment>& start = {}) {
  return fit_labels(read_persons_labels(path, options), path, epochs, name, start);
}

}  // namespace dormouse
