#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "config/yaml.h"
#include "storage/files.h"

namespace dormouse {

// These limits bound the memory that a wrong or damaged file can take.
inline constexpr std::size_t kMaxTextBytes = 128 << 20;
inline constexpr std::size_t kMaxLineBytes = 1 << 20;
/// The format of a text is recognised from this many bytes at its start.
inline constexpr std::size_t kTextStartBytes = 256 << 10;

/// This is the one place where text comes in. It reads any encoding that people save, as UTF-8 with
/// `\n` line ends and no byte-order mark. `what` is the file's role in messages.
std::string read_text_file(const Path& path, std::string_view what);

/// Decodes the whole lines among the first `kTextStartBytes` of a file. Returns nothing for what is
/// not a file of text.
std::optional<std::string> read_text_start(const Path& path);

/// Tells whether the first bytes of a file are UTF-16 or UTF-32.
bool is_wide_text(std::string_view bytes);

/// Returns UTF-8 as it is. Any other bytes are taken as Windows-1252, which includes Latin-1.
std::string as_utf8(std::string_view bytes);

/// Converts little-endian UTF-16 to UTF-8. Bytes that are not valid give an empty text.
std::string from_utf16(std::string_view bytes);

/// Parses a YAML file. Each value remembers this file and its line, and relative paths start from
/// the file's folder.
Yaml read_yaml_file(const Path& path, std::string_view what);

}  // namespace dormouse
