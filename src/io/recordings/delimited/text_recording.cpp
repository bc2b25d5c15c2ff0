// Recordings as CSV or TSV: a column for each channel and a row for each sample.
#include <algorithm>

#include "core/error.h"
#include "core/text.h"
#include "io/recordings/delimited/signal_rows.h"
#include "io/recordings/delimited/text_times.h"
#include "io/recordings/recording_formats.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

class ColumnChannel final : public Channel {
 public:
  ColumnChannel(ChannelInfo info, std::shared_ptr<const SignalRows> rows, Index column)
      : Channel(std::move(info)), rows_(std::move(rows)), column_(column) {}

  void read(Index first, std::span<float> out) const override { rows_->read(column_, first, out); }

 private:
  std::shared_ptr<const SignalRows> rows_;
  Index column_;
};

bool is_number(const std::string& cell) { return parse_decimal(cell).has_value(); }

Cells cells_of(std::string_view line, char delimiter) {
  Cells cells = take_row(line, delimiter);
  drop_trailing_empties(cells);
  return cells;
}

/// What the first lines of a file show: its layout, its first row of samples and its units.
struct Opening {
  SignalLayout layout;
  Cells first_row;
  Cells units;  ///< from a row under the header; may be empty
};

/// Finds a late line of numbers, which shows what the rows of samples look like.
std::optional<std::string> sample_line(const std::vector<std::string>& lines) {
  // The last line may be cut off, so it is passed over.
  for (Index i = std::ssize(lines) - 2; i >= 0; --i) {
    const Cells cells = cells_of(lines[i], delimiter_of(lines[i]));
    if (!lines[i].starts_with('#') && std::ranges::any_of(cells, is_number)) return lines[i];
  }
  return {};
}

bool looks_like(const Cells& cells, const Cells& sample) {
  if (cells.size() < sample.size() || std::ranges::none_of(cells, is_number)) return false;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    if (is_number(sample[i]) && !is_number(cells[i]) && !is_missing(cells[i])) return false;
  }
  return true;
}

/// Looks for the header upwards from the first row of samples. NumPy writes the header as a
/// comment.
void find_header(const std::vector<std::string>& lines, Index first, Opening& opening) {
  SignalLayout& layout = opening.layout;
  const auto names_eeg = [](const std::string& cell) { return lowercase(cell) == "eeg"; };
  for (const bool any_comment : {false, true}) {
    Index below = -1;  // the line of units, if there is one
    for (Index i = first - 1; i >= 0; --i) {
      const bool commented = lines[i].starts_with('#');
      const Cells cells = cells_of(lines[i].substr(commented ? 1 : 0), layout.delimiter);
      if (commented && !any_comment && std::ranges::none_of(cells, names_eeg)) continue;
      if (std::ranges::all_of(cells, is_missing) || std::ranges::any_of(cells, is_number)) continue;
      if (below < 0 && std::ranges::any_of(cells, is_unit) &&
          std::ranges::none_of(cells, names_eeg)) {
        opening.units = cells;
        below = i;
        continue;
      }
      if (cells.size() < opening.first_row.size() && std::ranges::none_of(cells, names_eeg)) break;
      layout.header = cells;
      layout.first_line = std::max(i, below) + 2;
      return;
    }
  }
  for (std::size_t i = 0; i < opening.first_row.size(); ++i) {
    layout.header.push_back(fmt::format("column {}", i + 1));
  }
  layout.first_line = first + 1;
}

std::optional<Opening> read_opening(const Path& path) {
  const auto text = read_text_start(path);
  if (!text) return {};
  const std::vector<std::string> lines = split(*text, '\n');
  const auto sample = sample_line(lines);
  if (!sample) return {};
  Opening opening{.layout = {.delimiter = delimiter_of(*sample)}};
  const Cells sample_cells = cells_of(*sample, opening.layout.delimiter);
  Index first = -1;
  for (Index i = 0; i < std::ssize(lines); ++i) {
    Cells cells = cells_of(lines[i], opening.layout.delimiter);
    if (lines[i].starts_with('#') || !looks_like(cells, sample_cells)) continue;
    if (std::ranges::any_of(cells, shows_decimal_comma)) opening.layout.decimal_comma = true;
    if (first >= 0) continue;
    first = i;
    opening.first_row = std::move(cells);
  }
  find_header(lines, first, opening);
  opening.first_row.resize(opening.layout.header.size());
  opening.units.resize(opening.layout.header.size());
  return opening;
}

std::string unit_of(const std::string& name, const std::string& in_row_of_units) {
  for (const std::string& unit : {unit_in(in_row_of_units), in_row_of_units}) {
    if (!unit.empty() && unit != "-") return unit;
  }
  return unit_in(name);
}

}  // namespace

std::optional<RecordingFile> open_text_recording(const Path& path, const ReadOptions& options) {
  auto opening = read_opening(path);
  if (!opening || opening->layout.header.empty()) return {};
  std::vector<SignalColumn> columns;
  for (std::size_t c = 0; c < opening->layout.header.size(); ++c) {
    const std::string& name = opening->layout.header[c];
    columns.push_back({name, unit_of(name, opening->units[c]), opening->first_row[c]});
  }
  opening->layout.has_times = std::ranges::any_of(columns, &SignalColumn::places_rows);
  opening->layout.starts_with_digits = columns[0].first_cell.find_first_of("0123456789-+.") == 0;
  const auto rows = std::make_shared<const SignalRows>(path, opening->layout);
  if (rows->rows() == 0) return {};

  const TextTimes times = text_times(path, *rows, columns, options);
  RecordingFile recording = {
      .format = "text", .start = times.start, .first_time_seconds = times.first_time_seconds};
  for (Index c = 0; c < std::ssize(columns); ++c) {
    const auto& [name, unit, first] = columns[c];
    // A column without a name is the index that pandas writes.
    if (columns[c].tells_time() || name.empty() || !(is_number(first) || is_missing(first)))
      continue;
    times.timeline.add_to(
        recording,
        std::make_shared<ColumnChannel>(ChannelInfo{name, times.rate, rows->rows()}, rows, c),
        unit);
  }
  if (recording.channels.empty()) return {};
  return recording;
}

}  // namespace dormouse
