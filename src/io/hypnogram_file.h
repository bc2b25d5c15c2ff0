#pragma once

#include <optional>
#include <string>

#include "core/hypnogram.h"
#include "io/files.h"

namespace dormouse {

/// What a user says about a label file, by flag or manifest key.
struct LabelOptions {
  /// The grid to read onto. Needed for formats that store no times; for BIDS events it is otherwise
  /// taken from the rows.
  std::optional<double> epoch_seconds;
  std::string codes;  ///< for bare digits: accusleep, sirenia, mssv or 1=Wake,2=NREM,...
  Stages own_stages;  ///< beyond the built-in ones
};

/// Recognises the format by content. Digits are mapped by the format's own convention, a BIDS
/// sidecar or `codes`, never by a guess. Time that no row covers is unscored. The columns that
/// `format_events` writes are read back.
Hypnogram read_hypnogram(const Path& path, const LabelOptions& options);

/// As above, cut or padded to a recording of `epochs` epochs; `options.epoch_seconds` must be set.
/// A format with times may cover any part of the recording; one without must match its length.
/// One epoch more or less passes with a note. A larger mismatch is refused with both lengths and
/// the likely cause.
Hypnogram read_labels_for(const Path& path, const LabelOptions& options, Index epochs,
                          const std::string& recording_name);

/// BIDS events, a row per epoch: onset, duration and stage; then confidence and p_<Stage> if there
/// are probabilities (n/a for NaN); then source (manual or model), flagged and reason, each only if
/// the hypnogram has it.
std::string format_events(const Hypnogram& hypnogram);

}  // namespace dormouse
