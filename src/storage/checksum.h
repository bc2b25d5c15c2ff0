#pragma once

#include <string>
#include <string_view>

#include "storage/files.h"

namespace dormouse {

/// XXH3-128 as 32 hexadecimal digits, as `xxh128sum` prints it.
std::string checksum(std::string_view bytes);
std::string file_checksum(const Path& path);

}  // namespace dormouse
