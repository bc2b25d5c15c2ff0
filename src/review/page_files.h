#pragma once

#include <string_view>

namespace dormouse::review {

/// Returns the text of a file in page/, which is built into the program. It is empty if unknown.
std::string_view page_file(std::string_view name);

}  // namespace dormouse::review
