#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/hypnogram.h"
#include "core/signal.h"
#include "io/hypnogram_file.h"

/// Tables with a row for each epoch and a column for each band's power.
namespace dormouse {

/// The headers of a table's columns. An empty one stands for its usual names: Stage, Delta, Theta,
/// EMG, and whichever of Alpha, Sigma, Beta and Gamma are there.
struct TableColumns {
  std::string stage;
  std::string delta;
  std::string theta;
  std::vector<std::string> higher;
  std::string emg;

  bool operator==(const TableColumns&) const = default;
};

/// From `delta=Delta,theta=Theta,higher=Alpha+Beta,emg=EMG`, any part of which may be left out.
TableColumns parse_table_columns(std::string_view text);

/// Whether a file's name ends as that of delimited text does.
bool is_named_as_table(const Path& path);

/// A recording that has a table and no channels.
Recording open_band_table(const Path& path, const TableColumns& columns, double epoch_seconds);

/// The stage of each row; all unscored without a stage column. `*` after a stage flags the epoch.
/// `options.epoch_seconds` must be set.
Hypnogram read_table_stages(const Path& path, const TableColumns& columns,
                            const LabelOptions& options);

}  // namespace dormouse
