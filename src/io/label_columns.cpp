// Labels in a column of any table, with a header or without.
#include <algorithm>
#include <array>
#include <cmath>

#include "core/error.h"
#include "core/log.h"
#include "core/text.h"
#include "io/label_formats.h"

namespace dormouse {
namespace {

const std::initializer_list<std::string_view> kStageHeaders = {
    "brain_state", "stage",       "stages",          "sleep stage",     "sleep_stage", "sleepstage",
    "sleep state", "sleep_state", "vigilance state", "vigilance_state", "state",       "states",
    "label",       "labels",      "score",           "scores",          "hypnogram"};

constexpr const char* kSpindleCodes =
    "1=Wake*,2=NREM*,3=REM*,4=Unscored,a=Unscored,u=Unscored,'=Unscored";

/// Rows that state their own length may be bouts, which only even times rule out.
void check_not_bouts(const Table& table, const Path& path, const RowTimes& times) {
  for (const std::string& header : table.header()) {
    const std::string name = lowercase(header);
    const bool tells_length =
        std::ranges::any_of(std::array{"duration", "length", "end", "stop", "offset"},
                            [&](const char* start) { return name.starts_with(start); });
    if (!tells_length || (times.epoch_seconds && std::ranges::max(times.epochs) < table.rows())) {
      continue;
    }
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

/// Whether a line is a label, or an index or time and then labels.
bool starts_labels(std::string_view line, const LabelDecoder& decoder) {
  std::string_view rest = line;
  Cells cells = take_row(rest, delimiter_of(line));
  drop_trailing_empties(cells);
  if (cells.empty() || cells.size() > 8) return false;
  const bool timed = cells.size() > 1;
  if (timed && !parse_decimal(cells[0]) && !clock_time_in(cells[0])) return false;
  const std::string& label = cells[timed ? 1 : 0];
  return !label.empty() &&
         (is_whole_number(label) || decoder.find(label) || (timed && label.size() == 1));
}

struct Body {
  std::string_view text;
  Index line = 1;
};

/// The text from its first label on. A title has several words or a blank line under it; one word
/// just above the labels may be a stage that we do not know, and is kept for the decoder to list.
std::optional<Body> skip_titles(std::string_view text, const LabelDecoder& decoder) {
  constexpr Index kMostTitleLines = 200;
  std::optional<Body> words;
  for (Index number = 1; !text.empty() && number <= kMostTitleLines; ++number) {
    const Body here{text, number};
    const std::string_view line = stripped(take_line(text));
    if (lowercase(line).find("eeg") == 0) return {};  // the header of a signal
    if (starts_labels(line, decoder)) return words && delimiter_of(line) == '\t' ? words : here;
    const bool one_word = !line.empty() && line.size() <= Stage::kLongestName &&
                          line.find_first_of(" \t,;|:#") == std::string_view::npos &&
                          !parse_number(line);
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

std::optional<LabelFile> read_stage_table(const LabelText& labels) {
  const LabelOptions& options = labels.options;
  const std::string named = lowercase(options.stage_column);
  const TableSearch search{[&](const Cells& cells) {
    // Words of a title that spaces separate are no header.
    const bool is_table =
        cells.size() <= 4 || labels.text.find_first_of("\t,;|") != std::string::npos;
    return is_table && std::ranges::any_of(cells, [&](const std::string& cell) {
             return (!named.empty() && cell == named) ||
                    std::ranges::count(kStageHeaders, cell) > 0;
           });
  }};
  auto table = Table::search(labels.text, labels.path, search);
  if (!table) return {};
  const Index column = stage_column(*table, labels.path, options, kStageHeaders).value();
  const EpochFormat format = lowercase(table->header()[column]) == "brain_state"
                                 ? EpochFormat{"AccuSleePy", "accusleep"}
                                 : EpochFormat{"table of stages"};
  TimeColumns times = time_columns(*table);
  times.starts_at_first_row = table->column("Delta").has_value();
  EpochLabels rows = labels_in(*table, column, times, format, options);
  if (table->rows() > 0) check_not_bouts(*table, labels.path, rows.times);
  if (const auto confidence = table->column("confidence_score")) {
    rows.confidence = confidences(*table, *confidence);
  }
  return lay_epochs(rows, format, labels.path, options);
}

std::optional<LabelFile> read_headerless_labels(const LabelText& labels) {
  const LabelOptions& options = labels.options;
  const auto body = skip_titles(labels.text, LabelDecoder(options.codes, options.own_stages, {}));
  if (!body) return {};
  const char delimiter = delimiter_of(body->text.substr(0, body->text.find('\n')));
  Table table = Table::without_header(body->text, labels.path, delimiter, body->line);
  const Index width = std::ssize(table.header());
  if (table.rows() == 0) return {};

  EpochFormat format{"column of stages"};
  TimeColumns times;
  const auto column = stage_column(table, labels.path, options, {width == 1 ? "#1" : "#2"});
  if (width > 1) (counts_epochs(table) ? times.number : times.time) = 0;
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
