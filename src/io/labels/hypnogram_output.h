#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/clock.h"
#include "core/hypnogram.h"
#include "storage/files.h"

/// Hypnograms in the formats that other programs read. What a format cannot hold, such as a flag or
/// a stage of a lab's own, is left out with a warning.
namespace dormouse {

/// Lists the names that `--format` takes. The first is our own.
std::vector<std::string> hypnogram_formats();
/// Gives the extension of a format's files, such as ".tsv".
std::string extension_of_format(const std::string& format);
bool is_text_format(const std::string& format);

/// Returns the text of a file in `format`, which must be a text format.
std::string format_hypnogram(const Hypnogram& hypnogram, const std::string& format);

/// Writes atomically. `start` is the moment of the first epoch, which EDF stores.
void write_hypnogram(const Path& path, const Hypnogram& hypnogram, const std::string& format,
                     const std::optional<Moment>& start = {});

}  // namespace dormouse
