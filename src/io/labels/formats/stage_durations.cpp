// Reads the files of Visbrain and Somnotate: a stage and the time at which it ends, in each row.
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/label_formats.h"
#include "io/labels/label_grid.h"

namespace dormouse {
namespace {

constexpr std::string_view kTrueStageKey = "*dormouse_";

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
  bool is_first = true;
};

/// Finds the line that opens the last hypnogram. Visbrain appends when it saves over a file.
std::optional<Opening> find_opening(std::string_view text) {
  constexpr std::size_t kMaxOpeningBytes = 256;
  std::optional<Opening> found;
  for (Index line = 1; !text.empty() && (found || line <= kMaxTitleLines); ++line) {
    const Entry entry = entry_of(take_line(text).substr(0, kMaxOpeningBytes));
    if (lowercase(entry.name) == "*duration_sec") {
      found = Opening{text, line, parse_decimal(entry.value), !found};
    }
  }
  return found;
}

struct BoutEnd {
  std::string name;
  double seconds = 0;
  Index line = 0;
};

/// Visbrain ends a bout at the time of its last sample, in single precision. If every bout ends
/// so little before a half second, that is where it ends. The last may end with the recording.
void round_up_ends(std::vector<BoutEnd>& ends) {
  constexpr double kMaxSampleSeconds = 0.05;  // Signal is never scored at less than 20 Hz.
  const auto rounded = [](const BoutEnd& end) { return std::round(2 * end.seconds) / 2; };
  const auto is_just_early = [&](const BoutEnd& end) {
    const double error = end.seconds * std::numeric_limits<float>::epsilon();
    const double early = rounded(end) - end.seconds;
    return early >= -error && early <= kMaxSampleSeconds + error;
  };
  if (ends.empty() || !std::all_of(ends.begin(), ends.end() - 1, is_just_early)) return;
  for (BoutEnd& end : ends) {
    if (is_just_early(end)) end.seconds = rounded(end);
  }
}

std::vector<BoutEnd> read_bout_ends(const LabelText& labels, const Opening& opening) {
  std::vector<BoutEnd> ends;
  std::map<std::string, std::string> true_stages;
  std::string_view text = opening.rest;
  for (Index line = opening.line + 1; !text.empty(); ++line) {
    const auto [name, value] = entry_of(take_line(text));
    if (name.starts_with(kTrueStageKey)) true_stages[name] = value;
    if ((name.empty() && value.empty()) || name.starts_with('*') || name.starts_with('#')) continue;
    const double reached = ends.empty() ? 0 : ends.back().seconds;
    const double end = parse_decimal(value).value_or(NAN);
    const bool abrupt = text.empty() && !labels.text.ends_with('\n');
    if (abrupt && !(end > reached)) {
      warn("cut-off-file", "{}:{}: the last line is cut off, and is left out", labels.path.string(),
           line);
      break;
    }
    if (!(end >= reached) || may_mark_thousands(value, ',')) {
      refuse(
          "{}:{}: expected a stage and the time at which it ends, in seconds from {:.10g} on, but "
          "found '{}' and '{}'. Correct this row",
          labels.path.string(), line, reached, name.substr(0, 40), value.substr(0, 40));
    }
    const auto own = true_stages.find(true_stage_key(name, end));
    ends.push_back({own == true_stages.end() ? name : own->second, end, line});
  }
  round_up_ends(ends);
  return ends;
}

}  // namespace

std::string true_stage_key(const std::string& written_name, double end_seconds) {
  return fmt::format("{}{}_until_{:.13g}", kTrueStageKey, written_name, end_seconds);
}

std::optional<LabelFile> read_stage_durations(const LabelText& labels) {
  const auto opening = find_opening(labels.text);
  if (!opening) return {};
  const std::string source = labels.path.string();
  const auto place = [&](Index line) { return fmt::format("{}:{}", source, line); };
  if (!opening->is_first) {
    note("{}: the file was saved more than once. Reading the last hypnogram, which starts here",
         place(opening->line));
  }
  std::vector<TimedLabel> rows;
  std::vector<std::string> names;
  double reached = 0;
  for (const BoutEnd& end : read_bout_ends(labels, *opening)) {
    if (end.seconds == reached) continue;
    rows.push_back({reached, end.seconds - reached, {}, end.line});
    names.push_back(end.name);
    reached = end.seconds;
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
