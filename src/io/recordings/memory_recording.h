#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/binary/numbers.h"
#include "io/recordings/recording_file.h"

namespace dormouse {

/// A channel whose samples another program holds. They are read where they lie.
struct HeldChannel {
  ChannelInfo info;  ///< Its unit is that of the stored values, and may be empty.
  std::string type;  ///< As in `ChannelDetails`.
  binary::NumberType number_type;
  Index step = 0;  ///< Bytes from one sample to the next.
  /// Gives the first sample's address. It is called once, and only if the channel is read.
  std::function<const std::byte*()> locate;
};

/// Makes what `open_recording_file` would of a file that has these channels and this start.
RecordingFile recording_in_memory(const std::string& name, const std::vector<HeldChannel>& channels,
                                  const std::optional<Moment>& start, const ReadOptions& options);

}  // namespace dormouse
