#include "io/table.h"

#include <algorithm>

#include "core/error.h"
#include "core/text.h"
#include "io/text_file.h"

namespace dormouse {
namespace {

constexpr std::string_view kDelimiters = "\t,;| ";
constexpr Index kMostTitleLines = 200;

/// Without the blanks around it, among them the no-break and zero-width ones of pasted text.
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

/// Takes a cell in quotes off the front of `text`. A quote that does not close at the end of a cell
/// is an ordinary character, so a stray one cannot swallow the rows after it.
std::optional<std::string> take_quoted(std::string_view& text, char delimiter) {
  const std::size_t open = text.find_first_not_of(' ');
  if (open == std::string_view::npos || text[open] != '"') return {};
  std::string cell;
  for (std::size_t i = open + 1; i < text.size(); ++i) {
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

/// Takes one row off the front of `text`, without its trailing empty cells.
std::vector<std::string> take_row(std::string_view& text, char delimiter) {
  std::vector<std::string> cells;
  for (bool more = true; more;) {
    if (const auto quoted = take_quoted(text, delimiter)) {
      cells.emplace_back(stripped(*quoted));
    } else {
      std::size_t end = 0;
      while (end < text.size() && text[end] != delimiter && text[end] != '\n') ++end;
      if (end > 0 || delimiter != ' ') cells.emplace_back(stripped(text.substr(0, end)));
      text.remove_prefix(end);
    }
    more = text.starts_with(delimiter);
    if (!text.empty()) text.remove_prefix(1);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

void skip_line(std::string_view& text) {
  text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
}

/// The delimiter under which the first row of `text` holds all of `columns`, and the most cells.
std::optional<char> header_delimiter(std::string_view text,
                                     const std::vector<std::string>& columns) {
  std::optional<char> best;
  std::size_t most = 0;
  for (const char delimiter : kDelimiters) {
    // Spaces separate cells only when nothing else can, and a title is not a header.
    const std::string_view line = text.substr(0, text.find('\n'));
    if (delimiter == ' ' && (best || line.find_first_of("\t,;|:") != std::string_view::npos)) break;
    std::string_view rest = text;
    std::vector<std::string> cells = take_row(rest, delimiter);
    for (std::string& cell : cells) cell = lowercase(cell);
    const auto present = [&](const std::string& name) {
      return std::ranges::find(cells, lowercase(name)) != cells.end();
    };
    if (cells.size() > most && std::ranges::all_of(columns, present)) {
      most = cells.size();
      best = delimiter;
    }
  }
  return best;
}

std::optional<double> parse_with_comma(std::string text) {
  std::ranges::replace(text, ',', '.');
  return parse_number(text);
}

/// Such as `1,250`.
bool may_mark_thousands(std::string_view number) {
  if (number.starts_with('-') || number.starts_with('+')) number.remove_prefix(1);
  const std::size_t comma = number.find(',');
  return comma >= 1 && comma <= 3 && number.size() == comma + 4 && !number.starts_with('0');
}

}  // namespace

std::optional<Table> Table::find(std::string_view text, const std::string& source,
                                 const std::vector<std::string>& columns) {
  Index line = 1;
  std::optional<char> delimiter;
  for (; !(delimiter = header_delimiter(text, columns)); ++line) {
    if (text.empty() || line > kMostTitleLines) return {};
    skip_line(text);
  }
  Table table;
  table.source_ = source;
  while (!text.empty()) {
    const std::string_view before = text;
    std::vector<std::string> cells = take_row(text, *delimiter);
    // `#N/A` or `#1` in the first column of a full row is a value.
    const bool comment = before.starts_with("# ") ||
                         (before.starts_with('#') && cells.size() < table.header_.size());
    if (table.header_.empty()) {
      table.header_ = std::move(cells);
    } else if (!cells.empty() && !comment && cells != table.header_) {
      table.add_row(std::move(cells), line);
    }
    line += std::count(before.begin(), before.end() - text.size(), '\n');
  }
  return table;
}

void Table::add_row(std::vector<std::string> cells, Index line) {
  if (cells.size() > header_.size()) {
    refuse(
        "{}:{}: this row has {} cells, but the header names {}. Name every column, and put cells "
        "that hold the separator in quotes",
        source_, line, cells.size(), header_.size());
  }
  cells.resize(header_.size());
  for (std::string& cell : cells) {
    decimal_comma_ = decimal_comma_ || (cell.find(',') != std::string::npos &&
                                        !may_mark_thousands(cell) && parse_with_comma(cell));
    cells_.push_back(std::move(cell));
  }
  lines_.push_back(line);
}

std::optional<Index> Table::column(std::string_view name) const {
  std::optional<Index> found;
  for (Index i = 0; i < std::ssize(header_); ++i) {
    if (lowercase(header_[i]) != lowercase(name)) continue;
    if (found) refuse("{}: two columns are named '{}'. Rename or remove one", source_, name);
    found = i;
  }
  return found;
}

const std::string& Table::cell(Index row, Index column) const {
  return cells_[row * std::ssize(header_) + column];
}

std::optional<double> Table::optional_number(Index row, Index column) const {
  const std::string& text = cell(row, column);
  if (const auto value = parse_number(text)) return value;
  const std::string word = lowercase(text);
  if (word.empty() || word == "n/a" || word == "na" || word == "nan" || word == "#n/a") return {};
  const auto value = parse_with_comma(text);
  if (!value || (!decimal_comma_ && may_mark_thousands(text))) {
    refuse("{}: {} is '{}', which {}. Write it as in 1250.5, with no unit or thousands mark",
           place(row), header_[column], text,
           value ? "may have a decimal comma or a thousands mark" : "is not a number");
  }
  return value;
}

double Table::number(Index row, Index column) const {
  const auto value = optional_number(row, column);
  if (!value)
    refuse("{}: {} has no value. Fill it in, or remove the row", place(row), header_[column]);
  return *value;
}

std::string Table::place(Index row) const { return fmt::format("{}:{}", source_, lines_[row]); }

Table read_table(const Path& path, std::string_view what, const std::vector<std::string>& columns) {
  auto table = Table::find(read_text_file(path, what), path.string(), columns);
  if (!table) {
    refuse("{}: this {} file has no header line with the columns {}. Check their names",
           path.string(), what, join(columns));
  }
  return std::move(*table);
}

std::string csv_field(std::string_view text, char delimiter) {
  const std::string_view visible = trim(text);
  const bool formula = visible.find_first_of("=+-@") == 0 && !parse_number(visible);
  std::string field = (formula ? "'" : "") + std::string(text);
  // A spreadsheet may split at any of these, whichever the file uses.
  const std::string special = std::string("\"\n\r\t;") + delimiter;
  if (field.find_first_of(special) == std::string::npos && visible.size() == text.size()) {
    return field;
  }
  std::string quoted = "\"";
  for (const char c : field) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace dormouse
