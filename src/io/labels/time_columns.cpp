// Finds the columns of a table that hold epoch numbers, times and dates.
#include <algorithm>
#include <tuple>

#include "core/diagnostics.h"
#include "io/labels/column_times.h"

namespace dormouse {
namespace {

/// This many rows show whether a column steps evenly. With fewer, any numbers may do so by chance.
constexpr Index kSampleRows = 12;

bool header_has(const Table& table, Index column, std::initializer_list<const char*> parts) {
  // The space lets a part ask for the start of a word.
  const std::string name = " " + folded_header(table.header()[column]);
  return std::ranges::any_of(
      parts, [&](const char* part) { return name.find(part) != std::string::npos; });
}

bool names_ends(const Table& table, Index column) {
  return header_has(table, column, {" end", " stop", " offset"});
}

/// Such times look like those of a clock, but count from the start or from lights on.
bool names_other_origin(const Table& table, Index column) {
  return header_has(table, column, {" zt", "zeitgeber", "elapsed"});
}

bool names_times(const Table& table, Index column) {
  return header_has(table, column, {"time", " sec", "(s)", "[s]"});
}

/// Reads the times in the first `rows` of a column if they rise, mostly by one step.
std::optional<ColumnTimes> even_times(const Table& table, Index column, Index rows) {
  const auto quiet = DiagnosticScope::quiet();  // The column that is chosen is read again.
  ColumnTimes times = read_column_times(table, column, {}, rows);
  std::vector<double> steps;
  for (Index row = 1; row < std::ssize(times.values); ++row) steps.push_back(times.step_to(row));
  if (steps.empty()) return {};
  // Times without seconds stand still for several rows.
  if (times.kind == ColumnTimes::Kind::Short && names_times(table, column)) return times;
  const bool rises = times.is_clock() || std::ranges::min(steps) > 0;
  return rises && usual_step(steps, times.kind) ? std::optional(std::move(times)) : std::nullopt;
}

struct EvenColumns {
  std::optional<Index> clock;
  std::optional<Index> other;  ///< Plain numbers, or times with two fields.
};

/// Of several columns of clock times, the best tells most about when each epoch starts.
EvenColumns find_even_columns(const Table& table, const TimeColumns& named) {
  EvenColumns found;
  std::tuple<bool, bool, bool, bool, bool> best;
  for (Index column = 0; column < std::ssize(table.header()); ++column) {
    if (column == named.number) continue;
    const auto times = even_times(table, column, std::min(table.rows(), kSampleRows));
    if (!times) continue;
    if (times->is_clock()) {
      // Serial days are often in UTC, so written times come before them.
      const std::tuple rank(!names_ends(table, column) && !names_other_origin(table, column),
                            time_in(table.cell(1, column)).has_value(),
                            has_reading(times->first_date), times->values[0] != 0,
                            column == named.time);
      if (found.clock && rank <= best) continue;
      found.clock = column;
      best = rank;
    } else if (names_times(table, column)) {
      if (!found.other || !names_times(table, *found.other)) found.other = column;
    } else if (!found.other && !named.number && table.rows() >= kSampleRows &&
               even_times(table, column, table.rows())) {
      found.other = column;
    }
  }
  return found;
}

/// Tells whether plain numbers fall back again and again, as the time within a bout does.
bool keeps_restarting(const Table& table, Index column) {
  Index restarts = 0;
  for (Index row = 1; row < table.rows(); ++row) {
    const auto before = parse_decimal(table.cell(row - 1, column));
    const auto now = parse_decimal(table.cell(row, column));
    restarts += before && now && *now < *before ? 1 : 0;
  }
  return restarts > 1;
}

/// A date that is the same in all rows could be a birthday, so its header must say what it is.
std::optional<Index> find_date_column(const Table& table) {
  const Cells names = {"date", "day", "datum", "start date", "recording date"};
  for (Index column = 0; column < std::ssize(table.header()); ++column) {
    const DateReadings first = dates_in(table.cell(0, column));
    const DateReadings last = dates_in(table.cell(table.rows() - 1, column));
    if (!has_reading(first) || names_ends(table, column)) continue;
    if (std::ranges::count(names, folded_header(table.header()[column])) > 0 ||
        (has_reading(last) && last != first && !parse_decimal(table.cell(0, column)))) {
      return column;
    }
  }
  return {};
}

}  // namespace

TimeColumns time_columns(const Table& table) {
  TimeColumns columns;
  columns.number = table.any_column(
      {"EpochNo", "Epoch No.", "Epoch No", "Epoch #", "Epoch number", "Epoch", "No."});
  columns.time = table.any_column({"onset", "Time from Start", "time (s)", "time_s", "seconds"});
  columns.time_is_onset = columns.time.has_value();
  if (!columns.time) {
    columns.time = table.any_column({"Start Time", "Time", "start", "timestamp", "datetime"});
  }
  if (table.rows() < 2) return columns;

  columns.date = find_date_column(table);
  const auto [clock, other] = find_even_columns(table, columns);
  const bool counts_seconds = columns.time && parse_decimal(table.cell(0, *columns.time));
  if (clock && counts_seconds && clock != columns.time) {
    if (!names_other_origin(table, *clock) && !names_ends(table, *clock)) columns.clock = clock;
  } else if (clock && !columns.time_is_onset && !(columns.time && names_ends(table, *clock))) {
    columns.time_is_guessed = clock != columns.time && !names_times(table, *clock);
    columns.time = clock;
    columns.time_is_end = names_ends(table, *clock);
    columns.shows_only_gaps = names_other_origin(table, *clock);
  } else if (other && !columns.time && !keeps_restarting(table, *other)) {
    columns.time = other;
    columns.shows_only_gaps = !names_times(table, *other) || names_ends(table, *other);
  }
  return columns;
}

}  // namespace dormouse
