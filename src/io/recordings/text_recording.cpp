// Recordings as CSV or TSV: a column for each channel and a row for each sample.
#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/row_times.h"
#include "io/recordings/recording_formats.h"
#include "io/recordings/signal_rows.h"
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

/// Takes the unit from a name such as `EEG (uV)` or `EEG [mV]`.
std::string unit_in(const std::string& name) {
  const std::size_t open = name.find_last_of("([");
  if (open == std::string::npos || !(name.ends_with(')') || name.ends_with(']'))) return {};
  return name.substr(open + 1, name.size() - open - 2);
}

std::string unit_of(const std::string& name, const std::string& in_row_of_units) {
  for (const std::string& unit : {unit_in(in_row_of_units), in_row_of_units}) {
    if (!unit.empty() && unit != "-") return unit;
  }
  return unit_in(name);
}

bool names_milliseconds(const std::string& header) {
  const Cells names = {"ms", "milliseconds", "time (ms)", "time [ms]", "time_ms"};
  return std::ranges::count(names, lowercase(header)) > 0;
}

bool names_time(const std::string& header) {
  const Cells names = {"t",        "time",     "times",  "seconds",
                       "time (s)", "time [s]", "time_s", "timestamp"};
  return std::ranges::count(names, lowercase(header)) > 0 || names_milliseconds(header);
}

/// A column of numbers that tell the time of each of two or more samples.
class SampleTimes {
 public:
  SampleTimes(const SignalRows& rows, Index column, const Path& path)
      : rows_(rows),
        column_(column),
        path_(path),
        last_(rows.rows() - 1),
        start_(rows.value(column, 0)) {}

  /// Returns the rate in Hz, or nothing where times in this unit would give a rate that no EEG has.
  std::optional<double> rate(double per_second) const {
    const Index early = std::min<Index>(last_, 1000);
    const double step = elapsed(early) / per_second / early;
    if (!(step >= 2e-5 && step <= 0.02)) return {};
    check_even(per_second);
    const double seconds = elapsed(last_) / per_second;
    // The roundest rate that fits times rounded to a millisecond.
    for (const double per_hertz : {1, 100}) {
      const double rounded = std::round(last_ / seconds * per_hertz) / per_hertz;
      if (std::abs(last_ / rounded - seconds) <= 0.001) return rounded;
    }
    return last_ / seconds;
  }

  /// Checks times in an unknown unit. They must be even, and fit the user's rate in some unit.
  void check_against(double given) const {
    const double step = elapsed(last_) / last_;
    if (step == 0) return;
    check_even(std::abs(step) * given);
    for (const double per_second : {1.0, 1e3, 1e6, 1e9, 1 / 60.0, 1 / 3600.0, 1 / 86400.0}) {
      if (std::abs(step * given / per_second - 1) < 1e-3 + 0.5 / last_) return;
    }
    if (step == 1) {
      warn("assumed-rate",
           "{}: its times are taken to count samples. If they are milliseconds, the rate is 1000 "
           "Hz, not {:g} Hz",
           path_.string(), given);
      return;
    }
    refuse(
        "{}: its times step by {:g}, which fits {:g} Hz in no unit; as milliseconds they give {:g} "
        "Hz. Correct --rate (`rate` in a manifest), or remove the times",
        path_.string(), step, given, 1000 / step);
  }

 private:
  double elapsed(Index row) const { return rows_.value(column_, row) - start_; }

  void check_even(double per_second) const {
    constexpr Index kChecks = 64;
    constexpr double kSlackSeconds = 0.05;
    const double whole = elapsed(last_);
    for (Index check = 0; check <= kChecks; ++check) {
      const Index row = last_ * check / kChecks;
      const double lag = (elapsed(row) - whole * row / last_) / per_second;
      if (std::abs(lag) <= kSlackSeconds && whole > 0) continue;
      refuse(
          "{}: its times are not evenly spaced (sample {} is {:.3g} s off), as when rows are "
          "missing. Give each missing sample a row with its time and NaN, or remove the times",
          path_.string(), row + 1, lag);
    }
  }

  const SignalRows& rows_;
  Index column_;
  const Path& path_;
  Index last_;
  double start_;
};

}  // namespace

std::optional<RecordingFile> open_text_recording(const Path& path, const ReadOptions& options) {
  auto opening = read_opening(path);
  if (!opening) return {};
  const Cells header = opening->layout.header;
  const Index time = std::ranges::find_if(header, names_time) - header.begin();
  const bool has_times = opening->layout.has_times = time < std::ssize(header);
  const auto rows = std::make_shared<const SignalRows>(path, opening->layout);

  RecordingFile recording = {.format = "text"};
  std::optional<double> rate;
  if (has_times && is_number(opening->first_row[time]) && rows->rows() > 1) {
    const SampleTimes times(*rows, time, path);
    const bool in_milliseconds = names_milliseconds(header[time]) ||
                                 names_milliseconds(unit_of(header[time], opening->units[time]));
    rate = times.rate(in_milliseconds ? 1000 : 1);
    if (!rate) times.check_against(given_rate(path, options));
  }
  if (has_times) recording.start = moment_in(opening->first_row[time]);
  if (!rate || (options.rate && std::abs(*options.rate / *rate - 1) < 1e-3)) {
    rate = given_rate(path, options);
  }
  for (Index c = 0; c < std::ssize(header); ++c) {
    const std::string& first = opening->first_row[c];
    // A column without a name is the index that pandas writes.
    if (c == time || header[c].empty() || !(is_number(first) || is_missing(first))) continue;
    add_channel(
        recording, path,
        std::make_shared<ColumnChannel>(ChannelInfo{header[c], *rate, rows->rows()}, rows, c),
        unit_of(header[c], opening->units[c]));
  }
  if (recording.channels.empty()) return {};
  return recording;
}

}  // namespace dormouse
