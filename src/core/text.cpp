#include "core/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>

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

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  const auto first = text.find_first_not_of(kBlanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kBlanks) - first + 1);
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  while (true) {
    const auto end = text.find(separator);
    parts.emplace_back(text.substr(0, end));
    if (end == std::string_view::npos) return parts;
    text.remove_prefix(end + 1);
  }
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string joined;
  for (const auto& part : parts) {
    if (&part != parts.data()) joined += separator;
    joined += part;
  }
  return joined;
}

std::optional<double> parse_number(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
}

int edit_distance(std::string_view a, std::string_view b) {
  // The work grows with the product of the lengths, and no key or flag is longer than this.
  constexpr std::size_t kMaxComparedLength = 64;
  const std::string from = lowercase(a.substr(0, kMaxComparedLength));
  const std::string to = lowercase(b.substr(0, kMaxComparedLength));
  std::vector<std::vector<int>> cost(from.size() + 1, std::vector<int>(to.size() + 1));
  for (std::size_t i = 0; i <= from.size(); ++i) {
    for (std::size_t j = 0; j <= to.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = static_cast<int>(i + j);
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

std::string nearest(std::string_view word, const std::vector<std::string>& candidates) {
  // A shorter fragment is part of too many names to point to one.
  constexpr std::size_t kMinFragmentLength = 3;
  const std::string typed = lowercase(word);
  std::string best;
  double best_cost = std::numeric_limits<double>::infinity();
  for (const auto& candidate : candidates) {
    const std::string valid = lowercase(candidate);
    double cost = edit_distance(typed, valid) /
                  static_cast<double>(std::max({typed.size(), valid.size(), std::size_t{1}}));
    // `passes` is nearer to `max_passes` than the count of edits suggests.
    if (typed.size() >= kMinFragmentLength && valid.find(typed) != std::string::npos) cost /= 2;
    if (cost < best_cost) {
      best_cost = cost;
      best = candidate;
    }
  }
  return best;
}

bool comes_before(std::string_view a, std::string_view b) {
  return std::pair(sort_key(a), a) < std::pair(sort_key(b), b);
}

std::string file_name_for(std::string_view name) {
  // This leaves room for prefixes and extensions within a file system's 255 bytes.
  constexpr std::size_t kMaxBytes = 100;
  std::string safe;
  for (const char c : name) {
    const auto byte = static_cast<unsigned char>(c);
    const bool continues_character = (byte & 0xC0) == 0x80;
    if (safe.size() >= kMaxBytes + (continues_character ? 3 : 0)) break;
    const bool plain = byte >= 0x80 || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') ||
                       (c >= 'A' && c <= 'Z') || (!safe.empty() && (c == '-' || c == '.'));
    safe += plain ? c : '_';
  }
  return safe.empty() ? "_" : safe;
}

std::optional<std::string> environment(const char* name) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): only opening the training module sets any
  const char* value = std::getenv(name);
  if (value == nullptr || *value == '\0') return {};
  return value;
}

std::string format_table(const std::vector<std::vector<std::string>>& rows,
                         std::size_t left_columns) {
  const auto width_of = [](const std::string& text) -> std::size_t {  // in characters, not bytes
    return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
  };
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width_of(row[i]));
  }
  std::string table;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - width_of(row[i]), ' ');
      line += (i < left_columns ? row[i] + padding : padding + row[i]) + "  ";
    }
    table += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return table;
}

void append_rounded(double value, int digits, std::string& text) {
  std::array<char, 32> letters{};
  const auto written = std::to_chars(letters.data(), letters.data() + letters.size(), value,
                                     std::chars_format::general, digits);
  text.append(letters.data(), written.ptr);
}

}  // namespace dormouse
