// Reads the files of Visbrain and Somnotate: a stage and the time at which it ends, in each row.
#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/label_formats.h"
#include "io/labels/label_grid.h"

namespace dormouse {
namespace {

/// A line as a name and the value after it.
struct Entry {
  std::string name;
  std::string value;
};

Entry entry_of(std::string_view line) {
  std::string_view rest = line;
  Cells cells = take_row(rest, delimiter_of(line));
  drop_trailing_empties(cells);
  if (cells.size() == 2) return {cells[0], cells[1]};
  if (cells.size() != 1) return {join(cells), ""};
  // An editor may have turned the tabs into spaces, which names hold too.
  const std::string_view both = cells[0];
  const std::size_t space = both.rfind(' ');
  if (space == std::string_view::npos) return {cells[0], ""};
  return {std::string(trim(both.substr(0, space))), std::string(both.substr(space + 1))};
}

struct Opening {
  std::string_view rest;
  Index line = 0;
  std::optional<double> duration;
};

std::optional<Opening> find_opening(std::string_view text) {
  for (Index line = 1; !text.empty() && line <= kMaxTitleLines; ++line) {
    const Entry entry = entry_of(take_line(text).substr(0, 256));
    if (lowercase(entry.name) == "*duration_sec") {
      return Opening{text, line, parse_decimal(entry.value)};
    }
  }
  return {};
}

}  // namespace

std::optional<LabelFile> read_stage_durations(const LabelText& labels) {
  const auto opening = find_opening(labels.text);
  if (!opening) return {};
  const std::string source = labels.path.string();
  const auto place = [&](Index line) { return fmt::format("{}:{}", source, line); };
  std::vector<TimedLabel> rows;
  std::vector<std::string> names;
  double reached = 0;
  std::string_view text = opening->rest;
  for (Index line = opening->line + 1; !text.empty(); ++line) {
    const auto [name, value] = entry_of(take_line(text));
    if ((name.empty() && value.empty()) || name.starts_with('*') || name.starts_with('#')) continue;
    const double end = parse_decimal(value).value_or(NAN);
    const bool abrupt = text.empty() && !labels.text.ends_with('\n');
    if (abrupt && !(end > reached)) {
      warn("cut-off-file", "{}: the last line is cut off, and is left out", place(line));
      break;
    }
    if (!(end >= reached) || may_mark_thousands(value, ',')) {
      refuse(
          "{}: expected a stage and the time at which it ends, in seconds from {:.10g} on, but "
          "found '{}' and '{}'. Correct this row",
          place(line), reached, name.substr(0, 40), value.substr(0, 40));
    }
    if (end == reached) continue;
    rows.push_back({reached, end - reached, {}, line});
    names.push_back(name);
    reached = end;
  }
  const LabelDecoder decoder(labels.options.codes, labels.options.own_stages,
                             parse_codes("sleep movement=Wake", {}));
  const auto decoded = decoder.decode(names, [&](Index i) { return place(rows[i].row); });
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i].label = decoded[i];
  if (opening->duration && std::abs(*opening->duration - reached) > 1) {
    warn("inconsistent-header",
         "{}: the stages end at {:.10g} s, but the file states a duration of {:.10g} s", source,
         reached, *opening->duration);
  }
  return LabelFile{
      lay_on_grid(std::move(rows), labels.options.epoch_seconds, source, place).hypnogram,
      "Visbrain or Somnotate", true};
}

}  // namespace dormouse
