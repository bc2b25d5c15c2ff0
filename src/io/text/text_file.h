#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "config/yaml.h"
#include "storage/files.h"

namespace dormouse {

inline constexpr std::size_t kLargestTextBytes = 128 << 20;
inline constexpr std::size_t kLongestLineBytes = 1 << 20;
/// How much of a text shows its format.
inline constexpr std::size_t kTextStartBytes = 256 << 10;

/// The one place where text comes in: any encoding that people save, as UTF-8 with `\n` line ends
/// and no byte-order mark. `what` is the file's role in messages.
std::string read_text_file(const Path& path, std::string_view what);

/// As above, for the whole lines among the first `kTextStartBytes`. Nothing for what is not a file
/// of text.
std::optional<std::string> read_text_start(const Path& path);

/// Whether the first bytes of a file are UTF-16 or UTF-32.
bool is_wide_text(std::string_view bytes);

/// UTF-8 as it is; any other bytes are taken as Windows-1252, which includes Latin-1.
std::string as_utf8(std::string_view bytes);

/// Each value remembers this file and its line, and relative paths start from the file's folder.
Yaml read_yaml_file(const Path& path, std::string_view what);

}  // namespace dormouse
