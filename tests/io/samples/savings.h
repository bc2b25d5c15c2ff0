#pragma once

#include <string>
#include <utility>
#include <vector>

namespace dormouse::test {

/// A text of whole lines as people and their programs save it again: each way's name, and the
/// bytes.
std::vector<std::pair<std::string, std::string>> savings_of(const std::string& text);

}  // namespace dormouse::test
