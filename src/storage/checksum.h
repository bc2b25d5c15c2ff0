#pragma once

#include <string>
#include <string_view>

#include "storage/files.h"

namespace dormouse {

/// Returns the XXH3-128 hash as 32 hexadecimal digits, as `xxh128sum` prints it.
std::string checksum(std::string_view bytes);
std::string file_checksum(const Path& path);

}  // namespace dormouse
