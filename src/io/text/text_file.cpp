#include "io/text/text_file.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <optional>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/text/cells.h"
#include "storage/random_access_file.h"

namespace dormouse {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// These limits bound the time and memory that a wrong or damaged file can take.
constexpr std::size_t kMaxYamlBytes = 4 << 20;
constexpr std::ptrdiff_t kMaxLines = 2'500'000;

/// Converts to UTF-8, or returns nothing when the bytes are not valid in `encoding`. With
/// `may_be_cut`, they may end within a character.
std::optional<std::string> converted(std::string_view bytes, const char* encoding,
                                     bool may_be_cut = false) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw std::runtime_error(fmt::format("this system's iconv cannot convert from {}", encoding));
  }
  std::string text;
  text.reserve(bytes.size());
  std::array<char, 4096> piece;
  char* in = const_cast<char*>(bytes.data());  // iconv does not write to it
  std::size_t in_left = bytes.size();
  int problem = E2BIG;
  while (in_left > 0 && problem == E2BIG) {
    char* out = piece.data();
    std::size_t out_left = piece.size();
    errno = 0;
    iconv(converter, &in, &in_left, &out, &out_left);
    problem = errno;
    text.append(piece.data(), out);
  }
  iconv_close(converter);
  if (in_left > 0 && !(may_be_cut && problem == EINVAL)) return {};
  return text;
}

/// Recognises UTF-16 or UTF-32, by the byte-order mark or by where the zero bytes of ASCII letters
/// fall.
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
    // Python's csv module writes \r\r\n on Windows.
    if (c == '\r' && (text[i + 1] == '\n' || text.compare(i + 1, 2, "\r\n") == 0)) continue;
    text[kept++] = c == '\r' ? '\n' : c;
  }
  text.resize(kept);
  return text;
}

/// Reads a file of at most `max_bytes` as a stream, so that a pipe works too.
std::string read_bytes(const Path& path, std::string_view what, std::size_t max_bytes) {
  check_input(path, what);
  std::error_code not_a_file;
  const std::uintmax_t size = std::filesystem::file_size(path, not_a_file);
  std::ifstream stream(path, std::ios::binary);
  std::string bytes;
  std::string block(1 << 16, '\0');
  while (stream.read(block.data(), std::ssize(block)) || stream.gcount() > 0) {
    bytes.append(block, 0, stream.gcount());
    // The caller refuses a binary file, and needs only its start for that.
    if (bytes.size() == block.size() && bytes.find("\0\0\0\0\0\0\0\0"sv) != std::string::npos)
      break;
    if (std::max<std::uintmax_t>(bytes.size(), not_a_file ? 0 : size) > max_bytes) {
      refuse("{}: this {} file is too large. The limit is {} MB. Check the path", path.string(),
             what, max_bytes >> 20);
    }
    if (!not_a_file) bytes.reserve(size);
  }
  if (stream.bad()) throw std::runtime_error(path.string() + ": reading failed part-way");
  return bytes;
}

/// Decodes to UTF-8 with Unix line ends. Returns nothing for bytes that are not text.
std::optional<std::string> decoded(std::string_view bytes) {
  const char* encoding = bytes.starts_with(kUtf8Mark) ? "UTF-8" : wide_encoding(bytes);
  if (encoding == nullptr && bytes.find('\0') != std::string_view::npos)
    return {};  // It is no text.
  std::optional<std::string> text = encoding ? converted(bytes, encoding, true) : as_utf8(bytes);
  if (!text || text->find('\0') != std::string::npos) return {};
  std::size_t marks = 0;
  while (text->compare(marks, kUtf8Mark.size(), kUtf8Mark) == 0) marks += kUtf8Mark.size();
  text->erase(0, marks);
  if (text->ends_with('\x1A')) text->pop_back();  // the end mark of DOS
  return with_unix_line_ends(std::move(*text));
}

void check_lines(std::string_view text, const Path& path) {
  for (std::ptrdiff_t line = 1; !text.empty(); ++line) {
    if (take_line(text).size() > kMaxLineBytes || line > kMaxLines) {
      refuse("{}:{}: the text is too large. The limits are {} lines of {} MB each. Check the path",
             path.string(), line, kMaxLines, kMaxLineBytes >> 20);
    }
  }
}

/// Text pasted from a page has no-break spaces where YAML needs plain ones.
std::string with_plain_spaces(std::string_view yaml) {
  constexpr std::string_view kNoBreakSpace = "\u00A0";
  std::string plain;
  while (!yaml.empty()) {
    const bool structural = yaml.starts_with(kNoBreakSpace) &&
                            (plain.empty() || "\n :,-"sv.find(plain.back()) != std::string::npos);
    plain += structural ? ' ' : yaml.front();
    yaml.remove_prefix(structural ? kNoBreakSpace.size() : 1);
  }
  return plain;
}

std::string text_of(std::string_view bytes, const Path& path, std::string_view what) {
  auto text = decoded(bytes);
  if (!text) {
    refuse("{}: this {} file is not text, or is damaged. Check the path, or save it as UTF-8 text",
           path.string(), what);
  }
  check_lines(*text, path);
  return std::move(*text);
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

std::string from_utf16(std::string_view bytes) {
  return converted(bytes, "UTF-16LE", true).value_or("");
}

std::string read_text_file(const Path& path, std::string_view what) {
  return text_of(read_bytes(path, what, kMaxTextBytes), path, what);
}

std::optional<std::string> read_text_start(const Path& path) {
  std::string bytes = first_bytes(path, kTextStartBytes);
  if (bytes.empty()) return {};
  const bool whole = bytes.size() < kTextStartBytes;
  if (!whole && !is_wide_text(bytes)) bytes.resize(bytes.find_last_of("\r\n") + 1);
  auto text = decoded(bytes);
  if (text && !whole) text->resize(text->rfind('\n') + 1);
  return text;
}

bool is_wide_text(std::string_view bytes) { return wide_encoding(bytes) != nullptr; }

Yaml read_yaml_file(const Path& path, std::string_view what) {
  const std::string bytes = read_bytes(path, what, kMaxYamlBytes);
  const std::string text = text_of(bytes, path, what);
  if (!is_wide_text(bytes) && !converted(bytes, "UTF-8", true)) {
    warn("assumed-encoding",
         "{}: this is not UTF-8, and is read as Windows-1252. Save it as UTF-8 if names look wrong",
         path.string());
  }
  return parse_yaml(with_plain_spaces(text),
                    {.source = path.string(), .folder = path.parent_path().string()});
}

}  // namespace dormouse
