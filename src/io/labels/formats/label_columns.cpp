// Reads labels from a column of any table, with a header or without.
#include <algorithm>
#include <array>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/label_formats.h"

namespace dormouse {
namespace {

const std::initializer_list<std::string_view> kStageHeaders = {
    "brain state", "stage",           "stages", "sleep stage", "sleepstage",
    "sleep state", "vigilance state", "state",  "states",      "label",
    "labels",      "score",           "scores", "hypnogram"};

/// Every other digit is free for a lab's own stages, even the 4 that AccuSleep leaves undefined.
constexpr const char* kAccuSleePyCodes = "1=REM,2=Wake,3=NREM,-1=Unscored";

constexpr const char* kSpindleCodes =
    "1=Wake*,2=NREM*,3=REM*,4=Unscored,a=Unscored,u=Unscored,'=Unscored";

/// Rows that state their own length may be bouts, which only even times rule out. Those may have
/// gaps if most rows repeat the stage before, as bouts never do.
void check_not_bouts(const Table& table, const Path& path, const EpochLabels& rows) {
  const RowTimes& times = rows.times;
  if (times.epoch_seconds && (std::ranges::max(times.epochs) < table.rows() ||
                              2 * std::ssize(bouts_of(rows.texts)) < table.rows())) {
    return;
  }
  for (const std::string& header : table.header()) {
    const std::string name = lowercase(header);
    const bool tells_length =
        std::ranges::any_of(std::array{"dur", "length", "end", "stop", "offset"},
                            [&](const char* start) { return name.starts_with(start); });
    if (!tells_length) continue;
    refuse(
        "{}: with the column '{}', the rows may be bouts. Give them the columns onset, duration "
        "and stage, in seconds, or remove that column",
        path.string(), header);
  }
}

std::vector<float> confidences(const Table& table, Index column) {
  std::vector<float> values(table.rows());
  for (Index row = 0; row < table.rows(); ++row) {
    values[row] = static_cast<float>(table.optional_number(row, column).value_or(NAN));
  }
  return values;
}

bool is_whole_number(const std::string& cell) {
  const auto number = parse_decimal(cell);
  return number && *number == std::floor(*number);
}

bool is_name(const std::string& cell, const LabelDecoder& decoder) {
  return !is_missing(cell) && !parse_decimal(cell) && decoder.find(cell);
}

Cells cells_of(std::string_view line) {
  Cells cells = take_row(line, delimiter_of(line));
  drop_trailing_empties(cells);
  return cells;
}

/// Tells whether a row is a label, with a remark or alone, or an index or time and then labels.
bool starts_labels(const Cells& cells, const LabelDecoder& decoder) {
  constexpr std::size_t kMaxCells = 8;  // A wider row without a header is more likely signal.
  if (cells.empty() || cells.size() > kMaxCells) return false;
  if (cells.size() == 1) return is_whole_number(cells[0]) || decoder.find(cells[0]);
  if (is_name(cells[0], decoder)) return !parse_decimal(cells[1]) && !clock_time_in(cells[1]);
  const bool placed = parse_decimal(cells[0]) || clock_time_in(cells[0]);
  return is_name(cells[1], decoder) ||
         (placed && (is_whole_number(cells[1]) || cells[1].size() == 1));
}

struct Body {
  std::string_view text;
  Index line = 1;
};

/// Finds the text from its first label on. A title has several words or a blank line under it; one
/// word just above the labels may be a stage that we do not know, and is kept for the decoder to
/// list.
std::optional<Body> skip_titles(std::string_view text, const LabelDecoder& decoder) {
  std::optional<Body> words;
  for (Index number = 1; !text.empty() && number <= kMaxTitleLines; ++number) {
    const Body here{text, number};
    const Cells cells = cells_of(take_line(text));
    const std::string first = cells.empty() ? "" : lowercase(cells[0]);
    if (first == "eeg") return {};  // This is the header of a signal.
    if (starts_labels(cells, decoder)) return words && cells.size() == 1 ? words : here;
    const bool one_word = cells.size() == 1 && first.size() <= Stage::kMaxNameLength &&
                          first.find_first_of(" :#") == std::string::npos && !parse_number(first);
    if (!one_word) words.reset();
    if (one_word && !words) words = here;
  }
  return words && words->line == 1 && std::ranges::count(words->text, '\n') > 2 ? words
                                                                                : std::nullopt;
}

/// SPINDLE's digits are artifacts, so they are taken for its own only among its letters.
bool has_spindle_letters(const Table& table, Index column) {
  bool found = false;
  for (Index row = 0; row < table.rows(); ++row) {
    const std::string label = lowercase(table.cell(row, column));
    if (label.size() > 1) return false;
    found = found || label == "w" || label == "n" || label == "r";
  }
  return found;
}

bool counts_epochs(const Table& table) {
  const auto first = parse_decimal(table.cell(0, 0));
  return first && (table.rows() == 1 || parse_decimal(table.cell(1, 0)) == *first + 1);
}

}  // namespace

bool is_stage_header(std::string_view name) { return std::ranges::count(kStageHeaders, name) > 0; }

std::optional<LabelFile> read_stage_table(const LabelText& labels) {
  const LabelOptions& options = labels.options;
  const std::string named = folded_header(options.stage_column);
  const TableSearch search{[&](const Cells& cells) {
    return std::ranges::any_of(cells, [&](const std::string& cell) {
      return (!named.empty() && cell == named) || is_stage_header(cell);
    });
  }};
  auto table = Table::search(labels.text, labels.path, search);
  if (!table) return {};
  const Index column = stage_column(*table, labels.path, options, kStageHeaders).value();
  const EpochFormat format = folded_header(table->header()[column]) == "brain state"
                                 ? EpochFormat{"AccuSleePy", kAccuSleePyCodes}
                                 : EpochFormat{"table of stages"};
  TimeColumns times = time_columns(*table);
  times.starts_at_first_row = table->column("Delta").has_value();
  EpochLabels rows = labels_in(*table, column, times, format, options);
  if (table->rows() > 0) check_not_bouts(*table, labels.path, rows);
  if (const auto confidence = table->column("confidence_score")) {
    rows.confidence = confidences(*table, *confidence);
  }
  return lay_epochs(rows, format, labels.path, options);
}

std::optional<LabelFile> read_headerless_labels(const LabelText& labels) {
  const LabelOptions& options = labels.options;
  const LabelDecoder decoder(options.codes, options.own_stages, {});
  const auto body = skip_titles(labels.text, decoder);
  if (!body) return {};
  const char delimiter = delimiter_of(body->text.substr(0, body->text.find('\n')));
  Table table = Table::without_header(body->text, labels.path, delimiter, body->line);
  const Index width = std::ssize(table.header());
  if (table.rows() == 0) return {};

  EpochFormat format{"column of stages"};
  TimeColumns times;
  const bool placed = width > 1 && !is_name(table.cell(0, 0), decoder);
  const auto column = stage_column(table, labels.path, options, {placed ? "#2" : "#1"});
  if (placed) (counts_epochs(table) ? times.number : times.time) = 0;
  if (times.number && has_spindle_letters(table, *column)) {
    format = {.name = "SPINDLE", .codes = kSpindleCodes, .usual_seconds = 4};
  }
  if (width > 2 && options.stage_column.empty()) {
    if (format.codes.empty()) return {};
    note("{}: reading the first of {} scorers. --columns 'stage=#3' reads the second",
         labels.path.string(), width - 1);
  }
  if (const std::string_view above = labels.text.substr(0, labels.text.size() - body->text.size());
      !trim(above).empty()) {
    note("{}: the labels start here; what stands above is taken for a title", table.place(0));
  }
  return lay_epochs(labels_in(table, *column, times, format, options), format, labels.path,
                    options);
}

}  // namespace dormouse
