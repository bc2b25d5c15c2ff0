#pragma once

#include <string>
#include <string_view>

#include "io/binary/numbers.h"
#include "io/recordings/recording_file.h"

namespace dormouse {

/// Tells whether an array's name, after any struct or group, is one such as `t` or `timestamps`.
bool names_time_vector(std::string_view name);

/// Puts the gaps that a vector of times shows into every channel that is as long. The times may be
/// in any usual unit, which is found from the channels' rate. Times that fit that rate in no unit
/// are something else, and change nothing.
void keep_gaps_of(const binary::NumbersPtr& times, const std::string& name, const Path& path,
                  RecordingFile& recording);

}  // namespace dormouse
