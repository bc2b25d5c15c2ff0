// Turns a label for each epoch into a hypnogram, whatever the format.
#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/label_formats.h"
#include "io/labels/label_grid.h"

namespace dormouse {
namespace {

LabelDecoder decoder_for(const EpochFormat& format, const LabelOptions& options) {
  return {options.codes, options.own_stages, parse_codes(format.codes, {})};
}

double label_seconds(const EpochLabels& labels, const EpochFormat& format, const Path& path,
                     const LabelOptions& options) {
  for (const auto& seconds : {labels.times.epoch_seconds, format.stated_seconds,
                              options.label_seconds, options.epoch_seconds}) {
    if (seconds) return *seconds;
  }
  if (!format.usual_seconds) {
    refuse("{}: these labels ({}) do not show their epoch length. Give it with --epoch SECONDS",
           path.string(), format.name);
  }
  note("{}: taking epochs of {:g} s, as usual for {}. --epoch gives another length", path.string(),
       *format.usual_seconds, format.name);
  return *format.usual_seconds;
}

/// Tells whether a column may hold the lengths or starts of bouts: numbers at no even step, or
/// times.
bool may_measure_bouts(const Table& table, Index column) {
  constexpr double kStepTolerance = 0.01;  // This share of a step may be rounding.
  std::vector<double> steps;
  bool times_differ = false;
  for (Index row = 1; row < table.rows(); ++row) {
    const std::string before = table.cell(row - 1, column);
    const std::string cell = table.cell(row, column);
    const auto from = parse_decimal(before);
    const auto to = parse_decimal(cell);
    if (from && to) steps.push_back(*to - *from);
    times_differ = times_differ || (cell.find(':') != std::string::npos && cell != before);
  }
  return times_differ || std::ranges::any_of(steps, [&](double step) {
           return std::abs(step - steps[0]) > std::abs(steps[0]) * kStepTolerance;
         });
}

/// Refuses rows that may be bouts. Most epochs have the stage of the one before, and hardly any
/// bout does.
void check_stages_repeat(const Table& table, const EpochLabels& labels, Index column,
                         const TimeColumns& times) {
  constexpr double kMaxChangingShare = 0.75;  // Rows that change stage more often are not epochs.
  if (labels.times.epoch_seconds || table.rows() < 3) return;
  const Index changes = std::ssize(bouts_of(labels.texts)) - 1;
  if (changes <= kMaxChangingShare * (table.rows() - 1)) return;
  for (Index other = 0; other < std::ssize(table.header()); ++other) {
    const std::string& name = table.header()[other];
    if (other == column || other == times.number || lowercase(name).starts_with("confidence") ||
        !may_measure_bouts(table, other)) {
      continue;
    }
    refuse(
        "{}: the stage changes with almost every row, so with the column '{}' the rows may be "
        "bouts. Give them the columns onset, duration and stage, in seconds, or remove that column",
        table.place(0), name);
  }
}

/// Drops a column that was only guessed to hold the epochs' times, if its times are not those of
/// epochs of the known length. It may say when each epoch was scored, for example.
TimeColumns without_wrong_guess(const Table& table, TimeColumns columns,
                                const LabelOptions& options) {
  if (!columns.time_is_guessed) return columns;
  const auto known = options.label_seconds ? options.label_seconds : options.epoch_seconds;
  try {
    const auto quiet = DiagnosticScope::quiet();
    TimeColumns as_clock = columns;
    as_clock.shows_only_gaps = false;  // Times of another origin, such as ZT, have a step too.
    const auto seconds = row_times(table, as_clock).epoch_seconds;
    if (seconds && same_epoch_length(*seconds, known.value_or(*seconds))) return columns;
  } catch (const InputError&) {
    if (!known) throw;
  }
  if (!known) return columns;
  note("{}: the times in '{}' do not step by {:g} s, so they do not place the rows", table.place(0),
       table.header()[*columns.time], *known);
  columns.time.reset();
  return columns;
}

}  // namespace

LabelFile lay_epochs(const EpochLabels& labels, const EpochFormat& format, const Path& path,
                     const LabelOptions& options) {
  if (labels.texts.empty()) {
    refuse("{}: the file has no rows of labels. Check that it is the right one", path.string());
  }
  const std::vector<Label> decoded =
      decoder_for(format, options).decode(labels.texts, labels.place);
  const double seconds = label_seconds(labels, format, path, options);
  const auto lay_at = [&](const std::vector<Index>& epochs) {
    std::vector<TimedLabel> timed;
    timed.reserve(decoded.size());
    for (Index row = 0; row < std::ssize(decoded); ++row) {
      timed.push_back({(epochs.empty() ? row : epochs[row]) * seconds, seconds, decoded[row], row});
    }
    GriddedLabels grid = lay_on_grid(std::move(timed), options.epoch_seconds.value_or(seconds),
                                     path.string(), labels.place);
    for (const Index row : labels.confidence.empty() ? std::vector<Index>() : grid.rows) {
      grid.hypnogram.confidence.push_back(row == GriddedLabels::kNoRow ? NAN
                                                                       : labels.confidence[row]);
    }
    return std::move(grid.hypnogram);
  };
  const RowTimes& times = labels.times;
  LabelFile file{.hypnogram = lay_at(times.epochs),
                 .format = format.name,
                 .stores_times = times.epoch_seconds || (times.start && format.stated_seconds),
                 .start = times.start,
                 .label_seconds = seconds,
                 .possible_dates = times.possible_dates};
  if (std::ranges::all_of(labels.texts, &std::string::empty)) {
    warn("no-stages", "{}: no epoch has a stage", path.string());
  }
  if (!times.epochs_without_pauses.empty()) {
    const auto quiet = DiagnosticScope::quiet();  // It would repeat the note on rebinning.
    file.without_pauses = lay_at(times.epochs_without_pauses);
  }
  return file;
}

EpochLabels labels_in(Table& table, Index column, const TimeColumns& columns,
                      const EpochFormat& format, const LabelOptions& options) {
  const TimeColumns times = without_wrong_guess(table, columns, options);
  drop_cut_label(table, column, decoder_for(format, options));
  EpochLabels labels{.place = [&table](Index row) { return table.place(row); },
                     .times = row_times(table, times)};
  if (labels.times.uneven) {
    refuse(
        "{}: the times in '{}' do not step by one epoch. If the rows are bouts, give them the "
        "columns onset, duration and stage, in seconds",
        table.place(0), table.header()[*times.time]);
  }
  labels.texts.reserve(table.rows());
  for (Index row = 0; row < table.rows(); ++row) labels.texts.push_back(table.cell(row, column));
  if (!format.usual_seconds) check_stages_repeat(table, labels, column, times);
  return labels;
}

std::optional<Index> stage_column(const Table& table, const Path& path, const LabelOptions& options,
                                  std::initializer_list<std::string_view> usual) {
  const std::string& named = options.stage_column;
  if (const auto found = table.any_column({named})) return found;
  for (Index i = 0; i < std::ssize(table.header()); ++i) {
    if (named == fmt::format("#{}", i + 1)) return i;
  }
  const auto found = table.any_column(usual);
  if (found && !named.empty()) {
    warn("assumed-stage-column", "{}: there is no column '{}', so the stages are those in '{}'",
         path.string(), named, table.header()[*found]);
  }
  return found;
}

void drop_cut_label(Table& table, Index column, const LabelDecoder& decoder) {
  if (!table.ends_abruptly() || table.rows() < 2) return;
  const Index last = table.rows() - 1;
  for (Index later = column + 1; later < std::ssize(table.header()); ++later) {
    if (!table.cell(last, later).empty()) return;
  }
  // A cut label is the start of one that stands in an earlier row, or of a stage's name.
  const std::string label = lowercase(table.cell(last, column));
  if (!label.empty() && decoder.find(label)) return;
  bool begins_another = std::ranges::any_of(
      std::initializer_list<std::string_view>{"wake", "nrem", "non rem", "rem", "unscored"},
      [&](std::string_view name) { return name.starts_with(label); });
  for (Index row = 0; row < last && !begins_another; ++row) {
    const std::string other = lowercase(table.cell(row, column));
    begins_another = other.size() > label.size() && other.starts_with(label);
  }
  if (begins_another) table.drop_last_row();
}

}  // namespace dormouse
