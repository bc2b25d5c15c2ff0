#include "data/joining/file_lists.h"

#include <glob.h>

#include <algorithm>
#include <string>
#include "core/text.h"

namespace dormouse {
namespace {

/// Tells whether dormouse wrote this file beside another: edits, a kept copy or a result's origin.
bool is_side_file(const Path& file) {
  const std::string name = file.filename().string();
  return name.ends_with(".review.tsv") || name.ends_with(".json") ||
         name.find(".kept-") != std::string::npos;
}

}  // namespace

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
