#pragma once

#include <string_view>

namespace dormouse::review {

/// The text of a file in page/, which is built into the program. Empty when there is none.
std::string_view page_file(std::string_view name);

}  // namespace dormouse::review
