#include "io/labels/row_times.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "config/settings.h"
#include "core/clock.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "core/order_statistics.h"
#include "core/text.h"
#include "io/labels/label_grid.h"

namespace dormouse {
namespace {

/// A larger number in a column of times is no time, and would overflow a count of epochs.
constexpr double kMaxTimeValue = 1e15;
/// Spreadsheets count days from 1900, so every date since 1955 is a number above this.
constexpr double kMinSerialDay = 20'000;
/// Bare numbers with a step in this range are seconds, as no other unit would give a likely epoch.
constexpr Range kLikelyEpochSeconds{.low = 2, .high = 60};

struct Times {
  std::vector<double> seconds;  ///< It is empty unless every row has a time.
  bool is_clock = false;

  double step_to(Index row) const {
    const double step = seconds[row] - seconds[row - 1];
    return is_clock ? std::remainder(step, kSecondsPerDay) : step;
  }
};

Times read_times(const Table& table, Index column, bool are_onsets) {
  Times times{.is_clock = !are_onsets && clock_time_in(table.cell(0, column))};
  for (Index row = 0; row < table.rows(); ++row) {
    const std::string cell = table.cell(row, column);
    const auto value = are_onsets       ? table.number(row, column)
                       : times.is_clock ? clock_time_in(cell)
                                        : parse_decimal(cell);
    if (!value || std::abs(*value) > kMaxTimeValue) {
      if (row > 0)
        warn("irregular-times", "{}: this row has no time, so the times are not used",
             table.place(row));
      return {};
    }
    times.seconds.push_back(*value);
  }
  const auto [lowest, highest] = std::ranges::minmax(times.seconds);
  if (!times.is_clock && !are_onsets && lowest > kMinSerialDay &&
      highest - lowest < table.rows() / 100.0) {
    for (double& time : times.seconds) time = std::round(std::fmod(time, 1) * 864e5) / 1000;
    times.is_clock = true;
  }
  return times;
}

/// Finds the step that most rows take. Times are often rounded, to whole seconds at worst, so this
/// is the roundest number that adds up to them.
std::optional<double> usual_step(std::vector<double> steps, bool is_clock) {
  if (steps.empty()) return {};
  std::ranges::sort(steps);
  const double median = upper_median(steps);
  const double slack = is_clock ? 1.001 : std::abs(median) / 10;
  const std::size_t all = steps.size();
  std::erase_if(steps, [&](double step) { return std::abs(step - median) > slack; });
  if (median <= 0 || 3 * steps.size() < 2 * all) return {};
  const auto count = static_cast<double>(steps.size());
  const double mean = std::reduce(steps.begin(), steps.end()) / count;
  const double error = (steps.back() - steps.front()) / count + 1e-9;
  for (const double per_second : {1, 2, 10, 100, 1000}) {
    const double rounded = std::round(mean * per_second) / per_second;
    if (rounded > 0 && std::abs(rounded - mean) <= error) return rounded;
  }
  return mean;
}

/// Times such as `07:12` place no rows, as they may be hours and minutes or minutes and seconds.
/// But those of epochs step evenly, or mostly not at all where a spreadsheet has dropped the
/// seconds.
bool short_times_are_uneven(const Table& table, Index column) {
  std::vector<double> steps;
  double before = 0;
  for (Index row = 0; row < table.rows(); ++row) {
    std::string cell = table.cell(row, column);
    if (std::ranges::count(cell, ':') != 1) return false;
    cell.insert(std::min(cell.find(':') + 3, cell.size()), ":00");
    const auto time = clock_time_in(cell);
    if (!time) return false;
    if (row > 0) steps.push_back(std::remainder(*time - before, kSecondsPerDay) / 60);
    before = *time;
  }
  return 2 * std::ranges::count(steps, 0.0) < std::ssize(steps) && !usual_step(steps, true);
}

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

std::vector<Index> epochs_by_time(const Table& table, const Times& times, double epoch_seconds,
                                  bool from_zero) {
  std::vector<Index> epochs;
  double epoch = from_zero ? std::round(times.seconds[0] / epoch_seconds) : 0;
  for (Index row = 0; row < table.rows(); ++row) {
    if (row > 0) epoch += std::round(times.step_to(row) / epoch_seconds);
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

/// Warns where the times jump. Rows are placed by their numbers, but a pause in the recording would
/// put them out of step with the signal.
void check_times(const Table& table, const Times& times, const RowTimes& found) {
  for (Index row = 1; row < table.rows(); ++row) {
    const double expected = (found.epochs[row] - found.epochs[row - 1]) * *found.epoch_seconds;
    const double jump = std::remainder(times.step_to(row) - expected, kSecondsPerDay);
    if (std::abs(jump) < std::max(1.5, *found.epoch_seconds / 2)) continue;
    warn("irregular-times",
         "{}: the time jumps by {:g} s here. The rows are placed by their numbers all the same",
         table.place(row), jump);
    return;
  }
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

}  // namespace

std::optional<Moment> moment_in(std::string_view text) {
  const auto seconds = clock_time_in(text);
  return seconds ? std::optional(Moment().after(*seconds)) : std::nullopt;
}

std::optional<double> clock_time_in(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos || colon == 0) return {};
  const std::size_t begin = text.find_last_not_of("0123456789", colon - 1) + 1;
  const std::size_t end = std::min(text.find_first_not_of("0123456789:.,", colon), text.size());
  const std::vector<std::string> fields = split(text.substr(begin, end - begin), ':');
  if (fields.size() != 3) return {};
  auto hours = parse_number(fields[0]);
  const auto minutes = parse_number(fields[1]);
  const auto seconds = parse_decimal(fields[2]);
  if (!hours || !minutes || !seconds || *hours > 1e5 || *minutes >= 60 || *seconds >= 61) return {};
  const std::string after = lowercase(stripped(text.substr(end)));
  if (after.starts_with("am") || after.starts_with("pm")) {
    hours = std::fmod(*hours, 12) + (after.starts_with('p') ? 12 : 0);
  }
  return std::fmod(*hours * 3600 + *minutes * 60 + *seconds, kSecondsPerDay);
}

TimeColumns time_columns(const Table& table) {
  TimeColumns columns;
  columns.number = table.any_column(
      {"EpochNo", "Epoch No.", "Epoch No", "Epoch #", "Epoch number", "Epoch", "No."});
  columns.time = table.any_column({"onset", "Time from Start", "time (s)", "time_s", "seconds"});
  columns.time_is_onset = columns.time.has_value();
  if (!columns.time) {
    columns.time = table.any_column({"Start Time", "Time", "start", "timestamp", "datetime"});
  }
  return columns;
}

RowTimes row_times(const Table& table, const TimeColumns& columns) {
  RowTimes found;
  if (table.rows() == 0) return found;
  if (columns.number) found.epochs = epochs_by_number(table, columns);
  const Times times =
      columns.time ? read_times(table, *columns.time, columns.time_is_onset) : Times();
  std::vector<double> steps;
  for (Index row = 1; row < std::ssize(times.seconds); ++row) {
    const Index apart = columns.number ? found.epochs[row] - found.epochs[row - 1] : 1;
    if (std::abs(apart) == 1) steps.push_back(times.step_to(row) * apart);
  }
  const auto step = usual_step(steps, times.is_clock);
  found.uneven = !columns.number && !steps.empty() && !step;
  if (!columns.number && columns.time) {
    const bool too_long = times.is_clock && step && *step > kEpochSeconds.high;
    found.uneven = found.uneven || too_long || short_times_are_uneven(table, *columns.time);
  }
  const bool in_seconds = times.is_clock || columns.time_is_onset;
  if (step && (in_seconds ? kEpochSeconds : kLikelyEpochSeconds).holds(*step)) {
    found.epoch_seconds = step;
  }

  if (!columns.number && step) {
    found.epochs =
        epochs_by_time(table, times, *step, columns.time_is_onset && !columns.starts_at_first_row);
  } else if (!columns.number) {
    found.epochs.resize(table.rows());
    std::iota(found.epochs.begin(), found.epochs.end(), 0);
    check_blank_rows(table);
  } else if (found.epoch_seconds) {
    check_times(table, times, found);
  }
  if (step && !times.is_clock && !columns.starts_at_first_row) {
    start_at_onset(table, columns, times.seconds[0], *step, found);
  }
  check_order(table, found.epochs);

  if (times.is_clock && found.epoch_seconds) {
    const double start =
        std::fmod(times.seconds[0] - found.epochs[0] * *found.epoch_seconds, kSecondsPerDay);
    // Times that start at 00:00:00 may as well be elapsed ones.
    if (start != 0) found.start = Moment().after(start);
  }
  return found;
}

}  // namespace dormouse
