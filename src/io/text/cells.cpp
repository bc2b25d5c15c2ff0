#include "io/text/cells.h"

#include <algorithm>

#include "core/error.h"
#include "core/text.h"

namespace dormouse {
namespace {

void skip_spaces(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
}

/// Takes a cell in quotes off the front of `text`. A quote that does not close at the end of a cell
/// is an ordinary character, so a stray one cannot swallow the rows after it.
std::optional<std::string> take_quoted(std::string_view& text, char delimiter) {
  if (!text.starts_with('"')) return {};
  std::string cell;
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i] != '"' || text.substr(i + 1).starts_with('"')) {
      cell += text[i];
      if (text[i] == '"') ++i;
      continue;
    }
    std::size_t end = i + 1;
    while (end < text.size() && text[end] == ' ' && delimiter != ' ') ++end;
    if (end < text.size() && text[end] != delimiter && text[end] != '\n') return {};
    text.remove_prefix(end);
    return cell;
  }
  return {};
}

/// Strips a cell's text, and replaces its no-break spaces with plain ones.
std::string cleaned(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\u00A0";
  text = stripped(text);
  std::string cell;
  for (std::size_t found; (found = text.find(kNoBreakSpace)) != std::string_view::npos;) {
    (cell += text.substr(0, found)) += ' ';
    text.remove_prefix(found + kNoBreakSpace.size());
  }
  return cell += text;
}

/// Removes the thousands marks of `1,250.5`, `1.250,5` or `1 250,5`. Other text stays as it is.
std::string without_thousands(const std::string& text) {
  const std::size_t decimals = text.find_last_of(".,");
  const std::size_t first = text.find_first_of("., ");
  if (decimals == std::string::npos || first == 0 || text[first] == text[decimals]) return text;
  const std::vector<std::string> groups = split(text.substr(0, decimals), text[first]);
  const auto is_group = [](const std::string& digits) { return digits.size() == 3; };
  if (groups[0].size() > 4 || !std::all_of(groups.begin() + 1, groups.end(), is_group)) return text;
  return join(groups, "") + text.substr(decimals);
}

}  // namespace

std::string folded_header(std::string_view name) {
  std::string folded = lowercase(name);
  std::ranges::replace(folded, '_', ' ');
  return folded;
}

std::string_view stripped(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    text = trim(text);
    for (const std::string_view blank : {"\u00A0", "\u202F", "\u200B", "\uFEFF"}) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

Cells take_row(std::string_view& text, char delimiter) {
  Cells cells;
  for (bool more = true; more;) {
    skip_spaces(text);
    if (const auto quoted = take_quoted(text, delimiter)) {
      cells.push_back(cleaned(*quoted));
    } else {
      std::size_t end = 0;
      while (end < text.size() && text[end] != delimiter && text[end] != '\n') ++end;
      if (end > 0 || delimiter != ' ') cells.push_back(cleaned(text.substr(0, end)));
      text.remove_prefix(end);
    }
    more = text.starts_with(delimiter);
    if (!text.empty()) text.remove_prefix(1);
  }
  return cells;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

void drop_trailing_empties(Cells& cells) {
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

char delimiter_of(std::string_view line) {
  for (const char delimiter : {'\t', ';', '|', ','}) {
    if (line.find(delimiter) != std::string_view::npos) return delimiter;
  }
  // Spaces also stand within names, so they separate only cells that start with a number.
  line = stripped(line);
  const std::size_t space = line.find(' ');
  return space != std::string_view::npos && parse_number(line.substr(0, space)) ? ' ' : '\t';
}

bool is_missing(std::string_view cell) {
  const std::string word = lowercase(cell);
  return word.empty() || word == "n/a" || word == "na" || word == "nan" || word == "-nan" ||
         word == "#n/a" || word == "null";
}

bool is_unit(std::string_view cell) {
  if (cell.starts_with('[') || cell.starts_with('(')) return true;
  std::string name = lowercase(cell);
  for (const std::string_view ending : {"/hz", "^2", "\u00B2", "2"}) {
    if (name.size() > ending.size() && name.ends_with(ending))
      name.resize(name.size() - ending.size());
  }
  const Cells units = {"-", "%", "s", "sec", "ms", "hz", "v", "mv", "uv", "\u00B5v", "\u03BCv"};
  return std::ranges::count(units, name) > 0;
}

std::optional<double> parse_decimal(std::string_view cell) {
  if (const auto value = parse_number(cell)) return value;
  constexpr std::string_view kMinusSign = "\u2212";
  std::string text(cell);
  if (text.starts_with(kMinusSign)) text.replace(0, kMinusSign.size(), "-");
  text = without_thousands(text);
  std::ranges::replace(text, ',', '.');
  return parse_number(text);
}

double checked_decimal(std::string_view cell, bool decimal_comma, const std::string& column,
                       const std::function<std::string()>& place) {
  const auto value = parse_decimal(cell);
  if (!value || may_mark_thousands(cell, decimal_comma ? '.' : ',')) {
    refuse("{}: {} is '{}', which {}. Write it as in 1250.5, with no unit or thousands mark",
           place(), column, cell.substr(0, 60),
           value ? "may have decimals or a thousands mark" : "is not a number");
  }
  return *value;
}

bool may_mark_thousands(std::string_view number, char mark) {
  if (number.starts_with('-') || number.starts_with('+')) number.remove_prefix(1);
  const std::size_t place = number.find(mark);
  return place >= 1 && place <= 3 && number.size() == place + 4 && !number.starts_with('0');
}

bool shows_decimal_comma(std::string_view cell) {
  const std::size_t mark = cell.find_last_of(".,");
  return mark != std::string_view::npos && cell[mark] == ',' && !may_mark_thousands(cell, ',') &&
         parse_decimal(cell);
}

}  // namespace dormouse
