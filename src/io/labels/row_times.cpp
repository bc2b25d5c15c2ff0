#include "io/labels/row_times.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "config/settings.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "io/labels/label_grid.h"

namespace dormouse {
namespace {

/// Bare numbers with a step in this range are seconds, as no other unit would give a likely epoch.
constexpr Range kLikelyEpochSeconds{.low = 2, .high = 60};

Index checked_epoch(const Table& table, Index row, double epoch) {
  if (!(epoch >= 0 && epoch < kMaxLabelEpochs) || epoch != std::floor(epoch)) {
    refuse("{}: this row would be epoch {}, not one from 0 to {}. Check its number and time",
           table.place(row), epoch, kMaxLabelEpochs);
  }
  return static_cast<Index>(epoch);
}

std::vector<Index> epochs_by_number(const Table& table, const TimeColumns& columns) {
  std::vector<double> numbers(table.rows());
  for (Index row = 0; row < table.rows(); ++row) numbers[row] = table.number(row, *columns.number);
  const double lowest = std::ranges::min(numbers);
  double first = columns.first_number.value_or(lowest == 1 ? 1 : 0);
  if (columns.starts_at_first_row || lowest == 0) first = lowest;
  std::vector<Index> epochs(table.rows());
  for (Index row = 0; row < table.rows(); ++row) {
    epochs[row] = checked_epoch(table, row, numbers[row] - first);
  }
  if (lowest > first) {
    warn("assumed-first-epoch",
         "{}: the rows start at epoch {}. The recording is taken to start at epoch {}",
         table.place(0), lowest, first);
  }
  return epochs;
}

std::vector<Index> epochs_by_time(const Table& table, const ColumnTimes& times, double step,
                                  bool from_zero) {
  double epoch = from_zero ? std::round(times.values[0] / step) : 0;
  std::vector<Index> epochs = {checked_epoch(table, 0, epoch)};
  double left_over = 0;  // Gaps need not be whole epochs, and their rounding must not add up.
  for (Index row = 1; row < table.rows(); ++row) {
    double apart = times.step_to(row) / step;
    // Without dates, a gap of over half a day looks like a step to before the first row.
    if (times.wraps && std::round(epoch + apart) < 0) apart += kSecondsPerDay / step;
    if (std::round(apart) > 1) {
      apart += left_over;
      left_over = apart - std::round(apart);
    }
    epoch += std::round(apart);
    epochs.push_back(checked_epoch(table, row, epoch));
  }
  return epochs;
}

/// Moves the rows to where their times, which are bare numbers, say that they start.
void start_at_onset(const Table& table, const TimeColumns& columns, double first_time, double step,
                    RowTimes& found) {
  constexpr double kMaxOnsetSeconds = 1e8;  // Later times count from a date, such as 1970.
  const double shift = std::round(first_time / step) - static_cast<double>(found.epochs[0]);
  const bool are_onsets = found.epoch_seconds && first_time < kMaxOnsetSeconds;
  // One step may only mean that the times are the ends of numbered epochs, or count from 1.
  if (shift == 0 || (shift < 2 && (columns.number || !are_onsets))) return;
  if (!are_onsets) {
    warn(
        "assumed-first-epoch",
        "{}: the times start at {:.12g}, which is not taken for seconds into the recording. If the "
        "labels start after it does, give them the columns onset, duration and stage",
        table.place(0), first_time);
    return;
  }
  for (Index row = 0; row < table.rows(); ++row) {
    found.epochs[row] = checked_epoch(table, row, static_cast<double>(found.epochs[row]) + shift);
  }
  note("{}: by its time, this row starts {:.10g} s into the recording", table.place(0), first_time);
}

void check_order(const Table& table, const std::vector<Index>& epochs) {
  std::vector<Index> rows(epochs.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, {}, [&](Index row) { return epochs[row]; });
  std::optional<Index> after_gap;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const Index apart = epochs[rows[i]] - epochs[rows[i - 1]];
    if (apart > 1 && !after_gap) after_gap = rows[i];
    if (apart > 0) continue;
    refuse("{}: this row repeats the epoch of line {}. Keep one row for each epoch",
           table.place(rows[i]), table.line(rows[i - 1]));
  }
  if (!after_gap) return;
  warn("missing-rows",
       "{}: epochs are missing before this row ({} in the whole file). They stay unscored",
       table.place(*after_gap), epochs[rows.back()] - epochs[rows.front()] + 1 - std::ssize(rows));
}

/// Moves the rows after each pause that their times show and their numbers do not. If the times
/// ever go back, they cannot be trusted, and the numbers rule.
void insert_pauses(const Table& table, const ColumnTimes& times, RowTimes& found) {
  constexpr double kRoundingSeconds = 1.5;  // Each of two times may be rounded to a second.
  const double seconds = *found.epoch_seconds;
  std::vector<Index> epochs = found.epochs;
  std::optional<Index> first_pause;
  double paused = 0;
  for (Index row = 1; row < table.rows(); ++row) {
    double jump = times.step_to(row) - (found.epochs[row] - found.epochs[row - 1]) * seconds;
    if (times.wraps) jump = std::remainder(jump, kSecondsPerDay);
    if (std::abs(jump) >= std::max(kRoundingSeconds, seconds / 2)) {
      paused += jump;
      if (jump < 0 || found.epochs[row] + paused / seconds >= kMaxLabelEpochs) {
        warn("irregular-times",
             "{}: the time jumps by {:g} s here. The rows are placed by their numbers all the same",
             table.place(row), jump);
        return;
      }
      if (!first_pause) first_pause = row;
    }
    epochs[row] += std::llround(paused / seconds);
  }
  if (!first_pause) return;
  warn("missing-rows",
       "{}: the times show a gap before this row ({:g} s in the whole file), although the rows "
       "count on. They are placed by their times, and the gap stays unscored",
       table.place(*first_pause), paused);
  found.epochs_without_pauses = std::exchange(found.epochs, std::move(epochs));
}

/// Tells whether most rows repeat the time before, as when a spreadsheet has dropped the seconds.
/// Such times cannot place rows, but they still show where whole minutes are missing.
bool lacks_seconds(const Table& table, const ColumnTimes& times, const std::vector<double>& steps) {
  if (times.kind != ColumnTimes::Kind::Short ||
      2 * std::ranges::count(steps, 0.0) < std::ssize(steps)) {
    return false;
  }
  if (const auto gap = std::ranges::find_if(steps, [](double step) { return step > 1; });
      gap != steps.end()) {
    warn("irregular-times",
         "{}: the times skip {:g} minutes, but have no seconds, so the rows after the gap are NOT "
         "moved. Export the times with seconds",
         table.place(gap - steps.begin() + 1), *gap - 1);
  }
  return true;
}

/// With nothing else to place the rows, a blank one may have stood for an epoch.
void check_blank_rows(const Table& table) {
  for (Index row = 1; row < table.rows(); ++row) {
    if (table.line(row) == table.line(row - 1) + 1) continue;
    warn("blank-row",
         "{}: the blank line before this row is skipped. Write Unscored if it stands for an epoch",
         table.place(row));
    return;
  }
}

/// Lists the times between rows that should be one epoch apart.
std::vector<double> steps_of(const ColumnTimes& times, const std::vector<Index>& numbered) {
  std::vector<double> steps;
  for (Index row = 1; row < std::ssize(times.values); ++row) {
    const Index apart = numbered.empty() ? 1 : numbered[row] - numbered[row - 1];
    if (std::abs(apart) == 1) steps.push_back(times.step_to(row) * apart);
  }
  return steps;
}

/// Takes the pauses and the start from the clock times, once the rows have their epochs.
void follow_clock(const Table& table, const TimeColumns& columns, const ColumnTimes& times,
                  RowTimes& found) {
  const ColumnTimes beside = columns.clock
                                 ? read_column_times(table, *columns.clock, columns, table.rows())
                                 : ColumnTimes();
  const ColumnTimes& clock = beside.is_clock() ? beside : times;
  if (columns.number || beside.is_clock()) insert_pauses(table, clock, found);
  if (!clock.is_clock()) return;
  const Index epochs_before = found.epochs[0] + (columns.time_is_end ? 1 : 0);
  found.set_start(clock.values[0] - epochs_before * *found.epoch_seconds, clock.first_date,
                  columns.usual_order);
}

}  // namespace

void RowTimes::set_start(double seconds, DateReadings day, std::optional<DateOrder> usual_order) {
  for (std::optional<Date>& date : day) {
    date = date && !is_placeholder_date(*date) ? Moment{0, date}.after(seconds).date : std::nullopt;
  }
  const double clock_seconds = Moment().after(seconds).clock_seconds;
  if (!has_reading(day) && clock_seconds == 0) return;
  start = Moment{clock_seconds, only_reading(day)};
  if (start->date) return;
  possible_dates = day;
  if (usual_order) start->date = day[*usual_order];
}

RowTimes row_times(const Table& table, const TimeColumns& columns) {
  RowTimes found;
  if (table.rows() == 0) return found;
  if (columns.number) found.epochs = epochs_by_number(table, columns);
  const ColumnTimes times =
      columns.time ? read_column_times(table, *columns.time, columns, table.rows()) : ColumnTimes();
  std::vector<double> steps = steps_of(times, found.epochs);
  if (lacks_seconds(table, times, steps)) steps.clear();
  const auto step = usual_step(steps, times.kind);
  const bool too_long = times.is_clock() && step && *step > kEpochSeconds.high;
  found.uneven = !columns.number && !steps.empty() && (!step || too_long);
  const bool in_seconds = times.is_clock() || columns.time_is_onset;
  if (step && !columns.shows_only_gaps && times.kind != ColumnTimes::Kind::Short &&
      (in_seconds ? kEpochSeconds : kLikelyEpochSeconds).holds(*step)) {
    found.epoch_seconds = step;
  }
  // Numbers of no known unit give way to the clock times beside them.
  if (columns.clock && !found.epoch_seconds) {
    TimeColumns by_clock = columns;
    by_clock.time = std::exchange(by_clock.clock, std::nullopt);
    by_clock.time_is_onset = false;
    return row_times(table, by_clock);
  }

  if (!columns.number && step) {
    found.epochs =
        epochs_by_time(table, times, *step, columns.time_is_onset && !columns.starts_at_first_row);
  } else if (!columns.number) {
    found.epochs.resize(table.rows());
    std::iota(found.epochs.begin(), found.epochs.end(), 0);
    check_blank_rows(table);
  }
  if (step && times.kind == ColumnTimes::Kind::Numbers && !columns.starts_at_first_row) {
    start_at_onset(table, columns, times.values[0], *step, found);
  }
  check_order(table, found.epochs);
  if (found.epoch_seconds) follow_clock(table, columns, times, found);
  return found;
}

}  // namespace dormouse
