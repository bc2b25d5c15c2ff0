#include "io/text_file.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <optional>

#include "core/error.h"

namespace dormouse {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

/// Nothing when the bytes are not valid in `encoding`.
std::optional<std::string> converted(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw std::runtime_error(fmt::format("this system's iconv cannot convert from {}", encoding));
  }
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());  // iconv does not write to it
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) return {};
  text.resize(text.size() - out_left);
  return text;
}

/// UTF-16 or UTF-32, by the byte-order mark or by where the zero bytes of ASCII letters fall.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::size_t groups = std::min<std::size_t>(bytes.size() / 4, 1024);
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < 4 * groups; ++i) zeros[i % 4] += bytes[i] == '\0' ? 1 : 0;
  std::string pattern;
  for (const std::size_t count : zeros) pattern += 2 * count > groups ? '0' : 'x';
  if (pattern == "x000") return "UTF-32LE";
  if (pattern == "000x") return "UTF-32BE";
  if (pattern == "x0x0") return "UTF-16LE";
  if (pattern == "0x0x") return "UTF-16BE";
  return nullptr;
}

std::string with_unix_line_ends(std::string text) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = c == '\r' ? '\n' : c;
  }
  text.resize(kept);
  return text;
}

/// By a stream, so that a pipe works too.
std::string read_bytes(const Path& path, std::string_view what) {
  constexpr std::size_t kLargestMegabytes = 512;
  check_input(path, what);
  std::ifstream stream(path, std::ios::binary);
  std::string bytes;
  std::string block(1 << 16, '\0');
  while (stream.read(block.data(), std::ssize(block)) || stream.gcount() > 0) {
    bytes.append(block, 0, stream.gcount());
    // The caller refuses a binary file, and needs only its start for that.
    if (bytes.size() == block.size() && bytes.find("\0\0\0\0\0\0\0\0"sv) != std::string::npos)
      break;
    if (bytes.size() > kLargestMegabytes << 20) {
      refuse("{}: over {} MB is too large for a {} file. Check the path", path.string(),
             kLargestMegabytes, what);
    }
  }
  if (stream.bad()) throw std::runtime_error(path.string() + ": reading failed part-way");
  return bytes;
}

}  // namespace

std::string as_utf8(std::string_view bytes) {
  if (std::ranges::all_of(bytes, [](unsigned char c) { return c < 0x80; })) {
    return std::string(bytes);
  }
  if (auto text = converted(bytes, "UTF-8")) return *text;
  if (auto text = converted(bytes, "WINDOWS-1252")) return *text;
  return converted(bytes, "ISO-8859-1").value();  // Windows-1252 leaves five bytes undefined
}

std::string read_text_file(const Path& path, std::string_view what) {
  const std::string bytes = read_bytes(path, what);
  const char* encoding = bytes.starts_with(kUtf8Mark) ? "UTF-8" : wide_encoding(bytes);
  std::optional<std::string> text = encoding ? converted(bytes, encoding) : as_utf8(bytes);
  if (!text || text->find('\0') != std::string::npos) {
    refuse("{}: this {} file is not text, or is damaged. Check the path, or save it as UTF-8 text",
           path.string(), what);
  }
  while (text->starts_with(kUtf8Mark)) text->erase(0, kUtf8Mark.size());
  if (text->ends_with('\x1A')) text->pop_back();  // the end mark of DOS
  return with_unix_line_ends(std::move(*text));
}

Yaml read_yaml_file(const Path& path, std::string_view what) {
  return parse_yaml(read_text_file(path, what),
                    {.source = path.string(), .folder = path.parent_path().string()});
}

}  // namespace dormouse
