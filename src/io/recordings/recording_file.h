#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/signal.h"
#include "core/warning.h"
#include "storage/files.h"

namespace dormouse {

/// What a user says about a recording, by flag or manifest key. A channel is chosen by its name, or
/// as `#N` or `N` by its position from 1.
struct ReadOptions {
  std::string eeg;              ///< empty: the one channel with EEG in its name
  std::string second_eeg;       ///< empty: none
  std::string emg;              ///< empty: the one channel with EMG in its name
  std::optional<double> rate;   ///< Hz, for formats that do not store it
  std::string unit;             ///< V, mV or uV; it overrides a stated one, with a note
  std::optional<Moment> start;  ///< in place of the one in the file
  bool needs_emg = true;        ///< false: the EMG is not looked for, unless named
  /// No EMG is asked for if the file has only EEG channels. Any other might be it.
  bool can_lack_emg = false;
  /// These are scored each by itself, as `eeg` is, and the answers are averaged.
  std::vector<std::string> more_eeg;
  bool had_more_eeg = false;  ///< It stays set when all but one were left out as faulty.
};

/// What a file says of a channel, beyond its `ChannelInfo`.
struct ChannelDetails {
  std::string group;                 ///< the start of its name, if that names a struct or a group
  std::vector<std::string> aliases;  ///< other names by which it can be chosen
  bool has_own_rate = false;         ///< The file states a rate for this channel in particular.
  double delay_seconds = 0;          ///< It starts so much after the file, and is NaN until then.
  double gap_seconds = 0;            ///< in all, between its first and last sample
  std::string type;                  ///< such as "eeg"; it counts where no name tells
};

/// An array that might have been a channel, but cannot be read as one.
struct UnreadableArray {
  std::string name;
  std::string refusal;  ///< the message for a user who needs it
};

/// The `format` of a recording that is in no file.
inline constexpr const char* kInMemory = "in memory";

/// Everything in a recording file, before channels are chosen.
struct RecordingFile {
  std::string format;  ///< such as "EDF+C"
  std::vector<ChannelPtr> channels;
  std::vector<std::string> stored_units;  ///< per channel, as the file gives them
  std::optional<Moment> start;
  double duration_seconds = 0;
  Warnings warnings;                    ///< given while the file was opened
  std::vector<ChannelDetails> details;  ///< per channel; it may be empty
  std::vector<UnreadableArray> unreadable;
  /// Where a column of times has the first sample, in seconds from an origin that is not known.
  std::optional<double> first_time_seconds;
};

/// Recognises the format by content. A folder of Open Ephys or Intan is a recording, and so is one
/// with EEG.mat and EMG.mat, or .npy. Samples are read when asked for, in microvolts where the unit
/// is known. Gaps in time read as NaN.
RecordingFile open_recording_file(const Path& path, const ReadOptions& options);

/// Applies `options` to channels as they are stored, as `open_recording_file` does after reading.
RecordingFile with_options(const Path& path, RecordingFile file, const ReadOptions& options);

/// Opens a recording file and chooses its EEG and EMG. A missing or ambiguous one is refused with a
/// list of all.
Recording open_recording(const Path& path, const ReadOptions& options);

/// Chooses the EEG and EMG as `open_recording` does, in a file that is already open.
Recording choose_channels(const Path& path, const RecordingFile& file, const ReadOptions& options);

/// Lists the files that a recording is read from: itself, or all those of a format that has
/// several.
std::vector<Path> recording_files(const Path& path);

}  // namespace dormouse
