#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/hypnogram.h"
#include "io/labels/stage_codes.h"

namespace dormouse {

/// Bounds the memory that a label file can claim. It is three months of 4 s epochs.
inline constexpr Index kMaxLabelEpochs = 2'000'000;

/// Times that differ by less than this are the same, as they may be rounded to two decimals.
inline constexpr double kSlackSeconds = 0.011;

/// A row of a label file that stores times.
struct TimedLabel {
  double onset = 0;  ///< seconds
  double duration = 0;
  Label label;
  Index row = 0;        ///< Its position in the file.
  bool manual = false;  ///< A person wrote it, in a file that also has a model's rows.

  double end() const { return onset + duration; }
};

struct GriddedLabels {
  static constexpr Index kNoRow = -1;

  Hypnogram hypnogram;      ///< Holds the stages, and flags if there are any.
  std::vector<Index> rows;  ///< For each epoch, the row that it took its stage from.
  double row_seconds = 0;   ///< How long a row lasts, or 0 if they differ.
};

/// Lays rows in any order on epochs of `epoch_seconds`, or else on the longest epochs that fit them
/// all. An epoch that several rows share takes the stage that covers most of it, the earlier on a
/// tie; if some are manual, only they count. Overlapping rows that disagree are refused.
/// `place(row)` says where a row stands.
GriddedLabels lay_on_grid(std::vector<TimedLabel> labels, std::optional<double> epoch_seconds,
                          const std::string& source,
                          const std::function<std::string(Index)>& place);

}  // namespace dormouse
