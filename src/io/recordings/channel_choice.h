#pragma once

#include <optional>
#include <vector>

#include "io/recordings/recording_file.h"

namespace dormouse {

/// The positions in a file of the channels that a model reads.
struct ChannelChoice {
  Index eeg = 0;
  std::optional<Index> second_eeg;
  std::optional<Index> emg;

  std::vector<Index> positions() const;
};

/// Finds the channels that the user named, or else those named like EEG and EMG. A missing or
/// ambiguous one is refused with a list of all.
ChannelChoice find_channels(const Path& path, const RecordingFile& file,
                            const ReadOptions& options);

}  // namespace dormouse
