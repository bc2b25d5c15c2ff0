#pragma once

#include <string>
#include <string_view>

#include "core/yaml.h"
#include "io/files.h"

namespace dormouse {

/// The one place where text comes in: any encoding that people save, as UTF-8 with `\n` line ends
/// and no byte-order mark. `what` is the file's role in messages.
std::string read_text_file(const Path& path, std::string_view what);

/// UTF-8 as it is; any other bytes are taken as Windows-1252, which includes Latin-1.
std::string as_utf8(std::string_view bytes);

/// Each value remembers this file and its line, and relative paths start from the file's folder.
Yaml read_yaml_file(const Path& path, std::string_view what);

}  // namespace dormouse
