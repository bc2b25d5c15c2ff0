// Reads the tables that Sirenia, SleepSign and FASTER2 export.
#include <algorithm>

#include "config/settings.h"
#include "core/diagnostics.h"
#include "core/text.h"
#include "io/labels/label_formats.h"

namespace dormouse {
namespace {

bool has_cell(const Cells& cells, std::string_view name) {
  return std::ranges::find(cells, name) != cells.end();
}

/// Finds the first column whose name has this ending, in upper or lower case.
std::optional<Index> column_ending(const Cells& header, std::string_view ending) {
  for (Index i = 0; i < std::ssize(header); ++i) {
    if (folded_header(header[i]).ends_with(ending)) return i;
  }
  return {};
}

/// Gives the rest of the line after `key`, which is in lower case, in the lines that open a file.
std::string stated_after(std::string_view text, std::string_view key) {
  constexpr std::size_t kOpeningBytes = 8192;  // This holds the comments above a table.
  const std::string opening = lowercase(text.substr(0, kOpeningBytes));
  const std::size_t found = opening.find(key);
  if (found == std::string::npos) return {};
  std::string_view rest = std::string_view(opening).substr(found + key.size());
  return std::string(trim(take_line(rest)));
}

bool is_sleepsign_header(const Cells& cells) {
  return has_cell(cells, "stage") &&
         (has_cell(cells, "epochno") || has_cell(cells, "epoch no.") || has_cell(cells, "no."));
}

/// SleepSign writes numbers after the stage under no heading, and the table joins them to it.
void drop_unnamed_numbers(std::string& stage) {
  for (std::size_t space = stage.rfind(' ');
       space != std::string::npos && parse_decimal(stage.substr(space + 1));
       space = stage.rfind(' ')) {
    stage.resize(stage.find_last_not_of(' ', space) + 1);
  }
}

/// Gives the epoch number in the first row under the header that starts `text`.
std::string first_epoch_number(std::string_view text, const TableSearch& search) {
  std::string_view rest = text;
  for (int line = 0; line < 5; ++line) take_line(rest);
  auto table = Table::search(text.substr(0, text.size() - rest.size()), {}, search);
  if (!table) return {};
  const auto number = time_columns(*table).number;
  return number && table->rows() > 0 ? table->cell(0, *number) : "";
}

/// Exporting again appends to the file, so the last export that starts as the first one does is
/// the one that counts. Sets `search.first_line` to its header.
std::string_view last_export(std::string_view text, TableSearch& search) {
  std::string_view chosen = text;
  std::string_view header;
  std::string first_number;
  for (Index number = 1; !text.empty(); ++number) {
    const std::string_view from_here = text;
    const std::string_view line = take_line(text);
    if (header.empty() ? !Table::has_header(line, search) : line != header) continue;
    const std::string own_number = first_epoch_number(from_here, search);
    if (header.empty()) first_number = own_number;
    header = line;
    if (own_number != first_number) continue;
    chosen = from_here;
    search.first_line = number;
  }
  return chosen;
}

}  // namespace

std::optional<LabelFile> read_sirenia_list(const LabelText& labels) {
  auto table = Table::find(labels.text, labels.path, {"Start Time", "Score #"});
  if (!table) return {};
  const EpochFormat format{"Sirenia score list", "sirenia"};
  // Names are safer than numbers, which a lab may define for itself.
  const auto column = stage_column(*table, labels.path, labels.options, {"Score", "Score #"});
  const TimeColumns times{.number = column_ending(table->header(), "epoch #"),
                          .time = table->column("Start Time"),
                          .usual_order = DateOrder::MonthFirst,
                          .first_number = 1};
  return lay_epochs(labels_in(*table, *column, times, format, labels.options), format, labels.path,
                    labels.options);
}

std::optional<LabelFile> read_sirenia_table(const LabelText& labels) {
  const TableSearch search{[](const Cells& cells) {
                             return has_cell(cells, "time from start") &&
                                    column_ending(cells, " numeric");
                           },
                           true};
  auto table = Table::search(labels.text, labels.path, search);
  if (!table) return {};
  const EpochFormat format{"Sirenia TSV", "sirenia"};
  Cells scorers = table->header();
  std::erase_if(scorers,
                [](const std::string& name) { return !folded_header(name).ends_with(" numeric"); });
  if (scorers.size() > 1 && labels.options.stage_column.empty()) {
    warn("assumed-stage-column",
         "{}: reading the first of {} scorers: {}. Choose one as in --columns 'stage={}'",
         labels.path.string(), scorers.size(), join(scorers), scorers[1]);
  }
  const auto column = stage_column(*table, labels.path, labels.options, {scorers.at(0)});
  const TimeColumns times{.time = table->column("Time from Start"),
                          .clock = table->column("Time"),
                          .date = table->column("Date"),
                          .time_is_onset = true,
                          .usual_order = DateOrder::MonthFirst};
  EpochLabels rows = labels_in(*table, *column, times, format, labels.options);
  // Some exports have a column more than their header names.
  for (std::string& text : rows.texts) text = text.substr(0, text.find(' '));
  return lay_epochs(rows, format, labels.path, labels.options);
}

std::optional<LabelFile> read_faster2_stages(const LabelText& labels) {
  auto table = Table::find(labels.text, labels.path, {"Stage", "REM probability"});
  if (!table) return {};
  EpochFormat format{.name = "FASTER2", .usual_seconds = 8};
  const std::string length = stated_after(labels.text, "epoch length:");
  const auto stated = parse_decimal(length.substr(0, length.find(' ')));
  if (stated && kEpochSeconds.holds(*stated)) format.stated_seconds = stated;
  const auto column = stage_column(*table, labels.path, labels.options, {"Stage"});
  EpochLabels rows = labels_in(*table, *column, {}, format, labels.options);
  const std::string start = stated_after(labels.text, "# start:");
  if (const auto seconds = time_in(start)) rows.times.set_start(*seconds, dates_in(start));
  return lay_epochs(rows, format, labels.path, labels.options);
}

std::optional<LabelFile> read_sleepsign_stages(const LabelText& labels) {
  // Where spaces separate the cells, the date and the time of day come as two.
  TableSearch search{is_sleepsign_header, true};
  if (!Table::has_header(labels.text, search)) return {};
  const std::string_view text = last_export(labels.text, search);
  auto table = Table::search(text, labels.path, search);
  if (!table) return {};
  const EpochFormat format{"SleepSign", kSleepSignCodes};
  TimeColumns times = time_columns(*table);
  // A table of band powers is a recording itself, and its labels start where it does.
  times.starts_at_first_row = table->column("Delta").has_value();
  const auto column = stage_column(*table, labels.path, labels.options, {"Stage"});
  EpochLabels rows = labels_in(*table, column.value(), times, format, labels.options);
  for (std::string& stage : rows.texts) drop_unnamed_numbers(stage);
  return lay_epochs(rows, format, labels.path, labels.options);
}

}  // namespace dormouse
