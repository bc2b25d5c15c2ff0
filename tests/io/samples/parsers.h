#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "storage/files.h"

namespace dormouse::test {

/// Parsers that take files of a kind. Together the groups cover every parser that is ours.
struct ParserGroup {
  const char* name;
  /// Gives the file to each, and returns how many accepted it. A refusal is fine; any other
  /// exception is a fault.
  int (*parse)(const Path& path);
  /// Files that at least one of them accepts.
  std::vector<std::string> (*seeds)();
};

const std::vector<ParserGroup>& parser_groups();
const ParserGroup& parser_group(std::string_view name);

}  // namespace dormouse::test
