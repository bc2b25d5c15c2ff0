#include "io/recordings/delimited/signal_rows.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

constexpr Index kBlockBytes = 32 << 10;
/// So few empty rows come from editing, and leaving them out moves nothing that matters.
constexpr Index kMaxStrayRows = 10;

/// Tells a spreadsheet's error value, such as #N/A, from a comment, which also starts with #.
bool starts_with_error(std::string_view line) {
  return std::ranges::any_of(std::array{"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"},
                             [&](const char* error) { return line.starts_with(error); });
}

}  // namespace

SignalRows::SignalRows(const Path& path, SignalLayout layout)
    : file_(path), layout_(std::move(layout)) {
  if (is_wide_text(file_.bytes(0, 4096))) decoded_ = read_text_file(path, "UTF-16 or UTF-32");
  if (bytes(0, kTextStartBytes).find('\n') == std::string::npos) line_end_ = '\r';
  const Index empty = index_rows();
  if (empty > kMaxStrayRows && !layout_.has_times) {
    keeps_empty_rows_ = true;
    index_rows();
    warn("signal-gaps", "{}: {} rows are empty. They keep their place in time, as missing samples",
         path.string(), empty);
  } else if (empty > 0) {
    note("{}: {} empty rows are left out", path.string(), empty);
  }
  if (footer_rows_ > kMaxStrayRows) footer_rows_ = 0;
  if (footer_rows_ > 0) {
    note("{}: the last {} rows start with words, and are left out", path.string(), footer_rows_);
  }
  if (cut_line_ > 0) {
    warn("cut-off-file", "{}:{}: the last line is cut off, and is left out", path.string(),
         cut_line_);
  }
}

std::string SignalRows::bytes(Index offset, Index count) const {
  return decoded_.empty() ? file_.bytes(offset, count) : decoded_.substr(offset, count);
}

std::string_view SignalRows::take(std::string_view& text) const {
  std::string_view line = text.substr(0, text.find(line_end_));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  while (line.ends_with('\r') || line.ends_with('\x1A')) line.remove_suffix(1);
  return line;
}

SignalRows::Kind SignalRows::kind_of(std::string_view line) const {
  if (!line.empty() && ((line[0] >= '0' && line[0] <= '9') || line[0] == '-')) return Kind::Samples;
  if (line.find_first_not_of(' ') == std::string_view::npos) return Kind::Skipped;
  if (line.starts_with('#') && !starts_with_error(line)) return Kind::Skipped;
  const std::string text = as_utf8(line);
  std::string_view rest = text;
  Cells cells = take_row(rest, layout_.delimiter);
  drop_trailing_empties(cells);
  if (cells == layout_.header) return Kind::Skipped;
  return cells.empty() ? Kind::Empty : Kind::Samples;
}

bool SignalRows::is_cut_off(std::string_view line) const {
  const Cells cells = take_row(line, layout_.delimiter);
  return cells.size() < layout_.header.size() ||
         // The last cell is empty, or is a number that ends at its sign or exponent.
         (!parse_decimal(cells.back()) && parse_decimal(cells.back() + "0"));
}

bool SignalRows::may_be_footer(std::string_view line) const {
  if (!layout_.starts_with_digits || line.find_first_of("0123456789-#") == 0) return false;
  const Cells cells = take_row(line, layout_.delimiter);
  return !cells.empty() && !is_missing(cells[0]) && !lowercase(cells[0]).ends_with("inf") &&
         cells[0].find_first_of("0123456789") == std::string::npos;
}

Index SignalRows::index_rows() {
  const Index size = decoded_.empty() ? file_.size() : std::ssize(decoded_);
  Index offset = decoded_.empty() && bytes(0, 3) == "\xEF\xBB\xBF" ? 3 : 0;
  Index number = 1;
  Index empty = 0;
  rows_ = 0;
  footer_rows_ = 0;
  blocks_.clear();
  while (offset < size) {
    const std::string chunk = bytes(offset, kMaxLineBytes + 1);
    const bool last = offset + std::ssize(chunk) >= size;
    std::string_view text(chunk.data(), last ? chunk.size() : chunk.rfind(line_end_) + 1);
    if (text.empty()) {
      refuse("{}:{}: this line is too large, at over {} MB. Save a row for each sample",
             file_.path().string(), number, kMaxLineBytes >> 20);
    }
    const Index end = offset + std::ssize(text);
    for (; !text.empty(); ++number) {
      offset = end - std::ssize(text);
      const bool abrupt = last && text.back() != line_end_;
      const std::string_view line = take(text);
      if (number < layout_.first_line) continue;
      if (blocks_.empty() || offset - blocks_.back().offset >= kBlockBytes) {
        blocks_.push_back({offset, number, rows_});
      }
      const Kind kind = kind_of(line);
      if (kind == Kind::Samples && abrupt && text.empty() && is_cut_off(line)) {
        cut_line_ = number;
        break;
      }
      empty += kind == Kind::Empty ? 1 : 0;
      if (kind == Kind::Skipped || (kind == Kind::Empty && !keeps_empty_rows_)) continue;
      ++rows_;
      const bool footer = kind == Kind::Empty ? footer_rows_ > 0 : may_be_footer(line);
      footer_rows_ = footer ? footer_rows_ + 1 : 0;
    }
    offset = end;
  }
  blocks_.push_back({size, number, rows_});
  return empty;
}

double SignalRows::parse(std::string_view line, Index column, Index number) const {
  // Most rows have no quotes and a cell for each column, and need no copies.
  std::size_t begin = 0;
  std::size_t end = line.size();
  Index count = 0;
  bool plain = layout_.delimiter != ' ' && !layout_.decimal_comma;
  for (std::size_t i = 0; i < line.size() && plain; ++i) {
    plain = line[i] != '"';
    if (line[i] != layout_.delimiter) continue;
    if (count == column) end = i;
    if (++count == column) begin = i + 1;
  }
  if (plain && count + 1 == std::ssize(layout_.header)) {
    if (const auto value = parse_number(line.substr(begin, end - begin))) return *value;
  }

  Cells cells = take_row(line, layout_.delimiter);
  drop_trailing_empties(cells);
  if (cells.size() > layout_.header.size()) {
    refuse(
        "{}:{}: this row has {} cells, but the table has {} columns. Name every column, and "
        "separate them by semicolons or tabs if the numbers have decimal commas",
        file_.path().string(), number, cells.size(), layout_.header.size());
  }
  cells.resize(layout_.header.size());
  const std::string& cell = cells[column];
  if (is_missing(cell) || lowercase(cell).ends_with("inf")) return NAN;
  return checked_decimal(cell, layout_.decimal_comma, layout_.header[column],
                         [&] { return fmt::format("{}:{}", file_.path().string(), number); });
}

template <typename Use>
void SignalRows::for_each_row(Index first, Index count, Use use) const {
  const Index end = first + count;
  ensure(first >= 0 && end <= rows_, "samples inside the channel");
  if (count == 0) return;
  for (auto block = std::ranges::upper_bound(blocks_, first, {}, &Block::row) - 1; block->row < end;
       ++block) {
    const std::string chunk = bytes(block->offset, (block + 1)->offset - block->offset);
    std::string_view text = chunk;
    Index row = block->row;
    for (Index number = block->line; row < std::min(end, (block + 1)->row); ++number) {
      if (text.empty()) refuse("{}: the file changed while it was read", file_.path().string());
      const std::string_view line = take(text);
      const Kind kind = kind_of(line);
      if (kind == Kind::Skipped || (kind == Kind::Empty && !keeps_empty_rows_)) continue;
      if (row >= first) use(line, number);
      ++row;
    }
  }
}

void SignalRows::read(Index column, Index first, std::span<float> out) const {
  for_each_row(first, std::ssize(out),
               [&, next = out.begin()](std::string_view line, Index number) mutable {
                 *next++ = static_cast<float>(parse(line, column, number));
               });
}

void SignalRows::read(Index column, Index first, std::span<double> out) const {
  for_each_row(first, std::ssize(out),
               [&, next = out.begin()](std::string_view line, Index number) mutable {
                 *next++ = parse(line, column, number);
               });
}

void SignalRows::visit(Index first, Index count,
                       const std::function<void(const Cells&, Index)>& take_cells) const {
  for_each_row(first, count, [&](std::string_view line, Index number) {
    Cells cells = take_row(line, layout_.delimiter);
    cells.resize(layout_.header.size());
    take_cells(cells, number);
  });
}

}  // namespace dormouse
