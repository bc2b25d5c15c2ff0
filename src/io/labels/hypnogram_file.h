#pragma once

#include <optional>
#include <string>

#include "core/clock.h"
#include "core/hypnogram.h"
#include "storage/files.h"

namespace dormouse {

/// What a user says about a label file, by flag or manifest key.
struct LabelOptions {
  /// The grid to read onto. Unset: the file's own epochs.
  std::optional<double> epoch_seconds;
  std::string codes;  ///< for bare digits: accusleep, sirenia, mssv or 1=Wake,2=NREM,...
  Stages own_stages;  ///< beyond the built-in ones
  /// How long a label lasts in a file that does not say. Unset: as long as an epoch of the grid.
  std::optional<double> label_seconds;
  std::string stage_column;  ///< a table's column of stages, by name or as `#N`; empty: the usual
};

struct LabelFile {
  Hypnogram hypnogram;
  std::string format;           ///< such as "BIDS events"
  bool stores_times = false;    ///< so it may cover any part of a recording
  std::optional<Moment> start;  ///< of the first epoch
  double label_seconds = 0;     ///< of the file's own epochs, where it has a row for each
};

/// Recognises the format by content. Digits are mapped by the format's own convention, a BIDS
/// sidecar or `codes`, never by a guess. Time that no row covers is unscored. Labels of another
/// length than the grid's are rebinned by majority, with a note.
LabelFile read_label_file(const Path& path, const LabelOptions& options);
/// As above, but nothing for a recording, even one with labels in it, or for an unknown format.
std::optional<LabelFile> find_label_file(const Path& path, const LabelOptions& options);
/// The hypnogram of `read_label_file`. Every column that `format_events` writes is read back.
Hypnogram read_hypnogram(const Path& path, const LabelOptions& options);

/// As above, cut or padded to a recording of `epochs` epochs; `options.epoch_seconds` must be set.
/// A format with times may cover any part of the recording; one without must match its length.
/// One label more or less passes with a note. A larger mismatch is refused with both lengths and
/// the likely cause. It warns if the labels state another clock time than `start`.
Hypnogram read_labels_for(const Path& path, const LabelOptions& options, Index epochs,
                          const std::string& recording_name,
                          const std::optional<Moment>& start = {});
/// That check and cut, for labels that are already read.
Hypnogram fit_labels(const LabelFile& file, const Path& path, Index epochs,
                     const std::string& recording_name, const std::optional<Moment>& start);

/// Whether the file is in the format of `format_events`, so that writing it again that way loses
/// nothing: tab-separated events with stages by name, no markers and no columns but ours. False for
/// a file that is missing or cannot be read.
bool is_own_label_file(const Path& path);

/// BIDS events, a row per epoch: onset, duration and stage; then confidence and p_<Stage> if there
/// are probabilities (n/a for NaN); then source (manual or model), flagged and reason, each only if
/// the hypnogram has it.
std::string format_events(const Hypnogram& hypnogram, char delimiter = '\t');

}  // namespace dormouse
