#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/hypnogram.h"
#include "core/signal.h"
#include "io/labels/hypnogram_file.h"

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

/// Parses `stage=Stage,delta=Delta,theta=Theta,higher=Alpha+Beta,emg=EMG`, any part of which may be
/// left out.
TableColumns parse_table_columns(std::string_view text);

/// Tells whether a file is text with columns for delta and theta, or any text once those are named.
bool is_band_table(const Path& path, const TableColumns& columns);

/// Returns the epoch length in seconds, if a column of times shows it.
std::optional<double> band_table_epoch_seconds(const Path& path, const TableColumns& columns);

/// Opens a recording that has a table and no channels. It starts at the first row, and epochs that
/// the numbers or times of the rows skip are missing. Refuses times that show another epoch length.
Recording open_band_table(const Path& path, const TableColumns& columns, double epoch_seconds);

/// Reads the stage of each epoch. Without a stage column, all are unscored.
/// `options.epoch_seconds` must be set.
Hypnogram read_table_stages(const Path& path, const TableColumns& columns,
                            const LabelOptions& options);

}  // namespace dormouse
