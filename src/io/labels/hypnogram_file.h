#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/clock.h"
#include "core/hypnogram.h"
#include "io/labels/clock_offset.h"
#include "storage/files.h"

namespace dormouse {

/// Labels that a program holds in memory, in the form of a label file.
struct HeldLabels {
  std::string name;  ///< It stands for the file's path.
  std::string text;
  std::optional<Moment> start;  ///< The times in the text count from this.
  bool has_times = true;        ///< If not, it has a stage for each of the model's epochs.
};

/// What a user says about a label file, by flag or manifest key.
struct LabelOptions {
  /// The length of the epochs to read onto. If it is unset, the file's own epochs are kept.
  std::optional<double> epoch_seconds;
  /// What bare digits mean: accusleep, sirenia, mssv or a list such as 1=Wake,2=NREM.
  std::string codes;
  Stages own_stages;  ///< The lab's stages, beyond the built-in ones.
  /// How long a label lasts in a file that does not say. If it is unset, it lasts `epoch_seconds`.
  std::optional<double> label_seconds;
  /// A table's column of stages, by name or as `#N`. If it is empty, the usual names are tried.
  std::string stage_column;
  /// The file is known to be a scorer's answer. Its `p_` columns then count without a confidence,
  /// and only a `source` column can mark a row as a person's.
  bool is_prediction = false;
  std::vector<HeldLabels> held;

  /// Finds the labels that `path` names, if they are held and not in a file.
  const HeldLabels* held_as(const Path& path) const;
};

struct LabelFile {
  Hypnogram hypnogram;
  std::string format;           ///< Its name for messages, such as "BIDS events".
  bool stores_times = false;    ///< If so, it may cover any part of a recording.
  std::optional<Moment> start;  ///< When the first epoch begins.
  double label_seconds = 0;     ///< The file's own epoch length, if it has a row for each epoch.
  DateReadings possible_dates;  ///< The readings of the start's date, if it has several.
  /// Where the times of numbered rows show pauses, this has the rows by their numbers alone.
  std::optional<Hypnogram> without_pauses;
  /// Its stages begin before the recording, so they may also end after it.
  bool recording_was_cropped = false;

  ClockSpan span(const Path& path) const {
    return {path.string(), start, hypnogram.epochs(), possible_dates};
  }
};

/// Recognises the format by content. Digits are mapped by the format's own convention, a BIDS
/// sidecar or `codes`, never by a guess. Time that no row covers is unscored. Labels of another
/// length than the grid's are rebinned by majority, with a note.
LabelFile read_label_file(const Path& path, const LabelOptions& options);
/// Reads labels as `read_label_file` does, but gives nothing for a recording, even one with labels
/// in it, or for an unknown format.
std::optional<LabelFile> find_label_file(const Path& path, const LabelOptions& options);
/// Gives the hypnogram of `read_label_file`. Every column that `format_events` writes is read back.
Hypnogram read_hypnogram(const Path& path, const LabelOptions& options);

/// Reads labels to learn or calibrate from, and objects to a file that holds only a model's.
LabelFile read_persons_labels(const Path& path, const LabelOptions& options);

/// Cuts or pads labels to a recording of `epochs` epochs. A format with times may cover any part of
/// the recording; one without must match its length. One label more or less passes with a note. A
/// larger mismatch is refused with both lengths and the likely cause. Labels with a start of their
/// own are moved to it, as `clock_offset` describes.
Hypnogram fit_labels(const LabelFile& file, const Path& path, Index epochs,
                     const std::string& recording_name, const std::optional<Moment>& start);

struct PlacedLabels {
  const Hypnogram& hypnogram;  ///< All the labels, uncut. They belong to the `LabelFile`.
  Index first_epoch = 0;       ///< The recording's epoch at which they start. It may be negative.
};

/// Makes the checks of `fit_labels`, and tells where the labels lie in place of cutting them.
PlacedLabels place_labels(const LabelFile& file, const Path& path, const ClockSpan& recording);

/// Tells whether the file is in the format of `format_events`, so that writing it again that way
/// loses nothing: tab-separated events with stages by name, no markers and no columns but ours. It
/// is false for a file that is missing or cannot be read.
bool is_own_label_file(const Path& path);

/// Writes BIDS events, with a row for each epoch: onset, duration and stage; then confidence and
/// p_<Stage> if there are probabilities (n/a for NaN); then source (manual or model), flagged and
/// reason, each only if the hypnogram has it.
std::string format_events(const Hypnogram& hypnogram, char delimiter = '\t');
/// Gives those rows without their header, for a hypnogram that begins at `first_epoch`.
std::string format_event_rows(const Hypnogram& hypnogram, Index first_epoch, char delimiter = '\t');

}  // namespace dormouse
