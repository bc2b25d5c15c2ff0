#pragma once

// What the two formats of Open Ephys share.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/clock.h"
#include "storage/files.h"

namespace dormouse {

/// Lists `path` and the folders below it that Open Ephys makes: those of record nodes, experiments
/// and recordings.
std::vector<Path> open_ephys_folders(const Path& path);

/// Refuses a folder that holds several recordings, each of which one of `choices` would open.
[[noreturn]] void refuse_several_recordings(const Path& path, const std::vector<Path>& choices);

/// Gives the unit of `bit_volts`, the value of one step of a sample. It is uV for a headstage and
/// V for an analog input, whatever the channel has been renamed to.
std::string open_ephys_unit(double bit_volts);

/// Reads `13-Mar-2025 070000` or `13 Mar 2025 07:00:00`. Old versions left out leading zeros, and
/// a time that can then be read in two ways gives nothing.
std::optional<Moment> open_ephys_moment(std::string_view text);

/// Works out when the recording in a folder of the binary format began, from the files around it.
std::optional<Moment> open_ephys_binary_start(const Path& folder);

}  // namespace dormouse
