#include "data/joining/file_lists.h"

#include <glob.h>

#include <algorithm>
#include <string>

namespace dormouse {
namespace {

/// Pads each number with zeros to one width, after which plain comparison puts numbers in order.
std::string sort_key(std::string_view name) {
  constexpr std::size_t kWidth = 24;
  std::string key;
  for (std::size_t i = 0; i < name.size();) {
    const std::size_t digits = std::min(name.find_first_not_of("0123456789", i), name.size()) - i;
    if (digits > 0) key.append(kWidth - std::min(digits, kWidth), '0');
    key += name.substr(i, std::max<std::size_t>(digits, 1));
    i += std::max<std::size_t>(digits, 1);
  }
  return key;
}

/// Tells whether dormouse wrote this file beside another: edits, a kept copy or a result's origin.
bool is_side_file(const Path& file) {
  const std::string name = file.filename().string();
  return name.ends_with(".review.tsv") || name.ends_with(".json") ||
         name.find(".kept-") != std::string::npos;
}

}  // namespace

bool comes_before(std::string_view a, std::string_view b) {
  return std::pair(sort_key(a), a) < std::pair(sort_key(b), b);
}

void sort_by_name(std::vector<Path>& files) {
  std::sort(files.begin(), files.end(),
            [](const Path& a, const Path& b) { return comes_before(a.native(), b.native()); });
}

std::vector<Path> expand_pattern(const Path& pattern) {
  const std::string text = pattern.string();
  std::error_code ignored;
  if (text.find('*') == std::string::npos || std::filesystem::exists(pattern, ignored)) {
    return {pattern};
  }
  std::string escaped;
  for (const char letter : text) {
    if (letter == '?' || letter == '[' || letter == '\\') escaped += '\\';
    escaped += letter;
  }
  glob_t matches{};
  std::vector<Path> files;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): only the expansion of ~ is, and it is not asked for
  if (glob(escaped.c_str(), GLOB_NOSORT, nullptr, &matches) == 0) {
    files.assign(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
  }
  globfree(&matches);
  if (!is_side_file(pattern)) std::erase_if(files, is_side_file);
  sort_by_name(files);
  return files;
}

}  // namespace dormouse
