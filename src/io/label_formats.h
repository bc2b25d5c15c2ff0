#pragma once

// The readers behind `read_hypnogram`, a file each. Each gives nothing for a file of another
// format.

#include <optional>
#include <string_view>

#include "io/hypnogram_file.h"

namespace dormouse {

struct LabelFile {
  Hypnogram hypnogram;
  bool stores_times = false;
};

std::optional<LabelFile> read_accusleep_labels(const Path& path, const LabelOptions& options);

std::optional<LabelFile> read_bids_events(const Path& path, std::string_view text,
                                          const LabelOptions& options);

}  // namespace dormouse
