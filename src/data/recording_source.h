#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/clock.h"
#include "io/labels/hypnogram_file.h"
#include "io/recordings/band_table_file.h"
#include "io/recordings/recording_file.h"

namespace dormouse {

/// The epoch length that is taken when no file, flag or model states one. Most labs use it for
/// mice.
inline constexpr double kDefaultEpochSeconds = 4;

/// The part of a recording that is used, in whole epochs.
struct Crop {
  Index first_epoch = 0;
  std::optional<Index> epochs;  ///< Unset means up to the end.
};

/// One of several people who labelled a recording.
struct Rater {
  std::string name;
  Path labels;
};

/// Where a recording and its labels are, and how to read them. Flags, manifests and the C++
/// interface all fill this in, and `OpenRecording` turns it into what a model reads.
struct RecordingSource {
  std::string id;  ///< Names it in messages and results. If it is empty, the path does.
  Path signal;     ///< It is empty for a recording of which only the labels are at hand.
  /// It is empty for an unlabelled recording. A table of band powers may be its own labels.
  Path labels;
  ReadOptions read_options;
  /// Its `epoch_seconds` is the length of the epochs that the recording is cut into.
  LabelOptions label_options;
  TableColumns columns;
  std::optional<LightPeriod> lights;
  Crop crop;
  /// Whether `signal` is a table of band powers. If it is unset, the file's content decides.
  std::optional<bool> is_table;
  /// How long a row of such a table lasts. Unset means one epoch.
  std::optional<double> row_seconds;
  /// A table that is its own labels need not have a column of stages.
  bool labels_are_optional = false;
  /// Channels that are open already, to be used in place of reading `signal` again.
  std::shared_ptr<const RecordingFile> content;
  /// The other files of a recording that was written in several, in any order.
  std::vector<Path> more_signals;
  /// The other files of its labels.
  std::vector<Path> more_labels;
  /// If there are any, their consensus stands for the labels, and `labels` is the first one's.
  std::vector<Rater> raters;

  std::string name() const { return id.empty() ? signal.string() : id; }
  /// Lists `signal` and `more_signals`.
  std::vector<Path> signal_parts() const;
  /// Lists `labels` and `more_labels`, or nothing if there are no labels.
  std::vector<Path> label_parts() const;
  /// Each takes one or more files.
  void set_signal_parts(const std::vector<Path>& files);
  void set_label_parts(const std::vector<Path>& files);
  /// Gives a source for `eeg` and for each of `more_eeg`, with that EEG channel alone.
  std::vector<RecordingSource> by_lead() const;
  /// Lists the files that hold the samples: those in a folder, and none for a recording in memory.
  std::vector<Path> signal_files() const;

  bool has_signal() const { return !signal.empty() || content; }
  bool holds_band_powers() const;
  /// Returns the source with its labels read onto epochs of `epoch_seconds`, such as a model's. The
  /// epoch length that was stated so far goes on describing the files. `stages` become known names.
  RecordingSource on_epochs(double epoch_seconds, const Stages& stages = {}) const;
};

/// Computes a checksum of the signal's content and of how it is read and cropped, for cache keys.
std::string signal_identity(const RecordingSource& source);

}  // namespace dormouse
