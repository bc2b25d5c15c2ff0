#include "io/recordings/band_table_file.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/band_table.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/label_formats.h"
#include "io/labels/review_edits.h"
#include "io/recordings/relative_powers.h"
#include "io/text/table.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

/// The times of a table may show an epoch length that is off by this fraction, as they are rounded.
constexpr double kMaxEpochLengthError = 0.002;
/// Rows that span more epochs each than this have wrong times, and would fill the memory with gaps.
constexpr Index kMaxEpochsPerRow = 100;

std::string or_default(const std::string& given, const char* usual) {
  return given.empty() ? usual : given;
}

std::vector<std::string> needed_columns(const TableColumns& columns) {
  return {or_default(columns.delta, "Delta"), or_default(columns.theta, "Theta")};
}

Table read_rows(const Path& path, const TableColumns& columns) {
  const std::vector<std::string> needed = needed_columns(columns);
  auto table = Table::find(read_text_file(path, "table"), path.string(), needed);
  if (!table) {
    refuse(
        "{}: no header line has the columns {}, as a table of band powers must. Name its columns "
        "with --columns delta=NAME,theta=NAME,emg=NAME (`columns` in a manifest)",
        path.string(), join(needed, " and "));
  }
  if (table->rows() == 0) {
    refuse("{}: the table has a header but no rows. Export it again", path.string());
  }
  return std::move(*table);
}

/// Finds the column that the user named, which must be there, or else the one with the usual name.
std::optional<Index> find_column(const Table& table, const Path& path, const std::string& given,
                                 const char* usual) {
  const auto found = table.column(or_default(given, usual));
  if (!found && !given.empty()) {
    refuse("{}: there is no column '{}'. Name one of {} with --columns (`columns` in a manifest)",
           path.string(), given, join(table.header()));
  }
  return found;
}

std::vector<Index> higher_columns(const Table& table, const Path& path,
                                  const std::vector<std::string>& given) {
  std::vector<Index> found;
  found.reserve(given.size());
  for (const std::string& name : given) found.push_back(*find_column(table, path, name, ""));
  if (!given.empty()) return found;
  for (const char* usual : {"Alpha", "Sigma", "Beta", "Gamma"}) {
    if (const auto column = table.column(usual)) found.push_back(*column);
  }
  return found;
}

TimeColumns own_times(const Table& table) {
  TimeColumns columns = time_columns(table);
  columns.starts_at_first_row = true;
  return columns;
}

RowTimes checked_times(const Table& table, const Path& path, double epoch_seconds) {
  RowTimes times = row_times(table, own_times(table));
  if (times.uneven) {
    warn("irregular-times",
         "{}: the times do not step by one epoch. The rows are taken as consecutive all the same",
         path.string());
  }
  if (std::abs(times.epoch_seconds.value_or(epoch_seconds) / epoch_seconds - 1) >
      kMaxEpochLengthError) {
    refuse(
        "{}: its times show epochs of {:g} s, not {:g} s. Correct --epoch (`epoch_seconds` in a "
        "manifest), or use a model for that length",
        path.string(), *times.epoch_seconds, epoch_seconds);
  }
  if (std::ranges::max(times.epochs) > kMaxEpochsPerRow * table.rows()) {
    refuse("{}: its rows skip almost all epochs. Check their numbers and times", path.string());
  }
  return times;
}

float power_at(const Table& table, Index row, Index column) {
  const auto value = table.optional_number(row, column);
  const bool fits = value && std::abs(*value) <= std::numeric_limits<float>::max();
  return fits ? static_cast<float>(*value) : std::numeric_limits<float>::quiet_NaN();
}

/// Logarithms that happen to be positive would pass for powers, so a mix of signs is refused.
void check_are_powers(const Table& table, const Path& path, const Matrix& powers,
                      const std::vector<Index>& sources) {
  for (Index c = 0; c < powers.columns; ++c) {
    Index negative = 0;
    for (Index row = 0; row < powers.rows; ++row) negative += powers(row, c) < 0 ? 1 : 0;
    if (negative <= powers.rows / 2) continue;
    refuse("{}: most values of {} are negative. Export powers, not decibels or logarithms",
           path.string(), table.header()[sources[c]]);
  }
}

}  // namespace

TableColumns parse_table_columns(std::string_view text) {
  TableColumns columns;
  for (const std::string& pair : split(text, ',')) {
    const std::size_t equals = pair.find('=');
    const std::string role = lowercase(trim(pair.substr(0, equals)));
    const std::string name(equals == std::string::npos ? "" : trim(pair.substr(equals + 1)));
    std::string* const single = role == "delta"   ? &columns.delta
                                : role == "theta" ? &columns.theta
                                : role == "emg"   ? &columns.emg
                                : role == "stage" ? &columns.stage
                                                  : nullptr;
    if (name.empty() || (single == nullptr && role != "higher")) {
      refuse(
          "--columns: '{}' is not understood. Write it as in "
          "stage=Stage,delta=Delta,theta=Theta,higher=Alpha+Beta,emg=EMG",
          pair);
    }
    if (single != nullptr) {
      *single = name;
      continue;
    }
    for (const std::string& band : split(name, '+')) {
      if (!trim(band).empty()) columns.higher.emplace_back(trim(band));
    }
  }
  return columns;
}

bool is_band_table(const Path& path, const TableColumns& columns) {
  const auto start = read_text_start(path);
  return start && (!columns.delta.empty() || !columns.theta.empty() ||
                   Table::has_header(*start, header_with(needed_columns(columns))));
}

std::optional<double> band_table_epoch_seconds(const Path& path, const TableColumns& columns) {
  const Table table = read_rows(path, columns);
  return row_times(table, own_times(table)).epoch_seconds;
}

Recording open_band_table(const Path& path, const TableColumns& columns, double epoch_seconds) {
  const Table table = read_rows(path, columns);
  auto bands = std::make_shared<BandTable>(BandTable{.epoch_seconds = epoch_seconds});
  std::vector<Index> sources{*find_column(table, path, columns.delta, "Delta"),
                             *find_column(table, path, columns.theta, "Theta")};
  for (const Index column : higher_columns(table, path, columns.higher)) {
    sources.push_back(column);
    bands->higher.push_back(table.header()[column]);
  }
  if (const auto emg = find_column(table, path, columns.emg, "EMG")) {
    sources.push_back(*emg);
    bands->has_emg = true;
  }
  for (const Index column : sources) {
    if (std::ranges::count(sources, column) == 1) continue;
    refuse("{}: the column {} stands for two bands. Name a column for each", path.string(),
           table.header()[column]);
  }

  const RowTimes times = checked_times(table, path, epoch_seconds);
  bands->powers = Matrix(std::ranges::max(times.epochs) + 1, std::ssize(sources), NAN);
  for (Index row = 0; row < table.rows(); ++row) {
    for (Index c = 0; c < std::ssize(sources); ++c) {
      bands->powers(times.epochs[row], c) = power_at(table, row, sources[c]);
    }
  }
  check_are_powers(table, path, bands->powers, sources);
  bands->is_relative = are_relative_powers(*bands);
  return {.name = path.string(), .start = times.start, .table = std::move(bands)};
}

Hypnogram read_table_stages(const Path& path, const TableColumns& columns,
                            const LabelOptions& options) {
  const Table table = read_rows(path, columns);
  warn_of_review_edits(path);
  const auto column = find_column(table, path, columns.stage, "Stage");
  EpochLabels labels{.texts = Cells(table.rows(), kUnscored.name()),
                     .place = [&](Index row) { return table.place(row); },
                     .times = {row_times(table, own_times(table)).epochs}};
  for (Index row = 0; column && row < table.rows(); ++row) {
    labels.texts[row] = table.cell(row, *column);
  }
  const EpochFormat format{"band powers", kSleepSignCodes, options.epoch_seconds};
  return lay_epochs(labels, format, path, options).hypnogram;
}

}  // namespace dormouse
