// Reads the two forms in which Visbrain saves a digit for each second, or other fixed time.
#include <algorithm>
#include <map>

#include "config/settings.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/label_formats.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

/// Takes a line off the front of `text`, as the words before its last, and the last as a number.
std::pair<std::string, std::optional<double>> take_named_number(std::string_view& text) {
  const std::string_view line = stripped(take_line(text));
  const std::size_t space = line.find_last_of(" \t");
  if (space == std::string_view::npos) return {std::string(line), std::nullopt};
  return {std::string(trim(line.substr(0, space))), parse_decimal(line.substr(space + 1))};
}

double checked_label_seconds(std::optional<double> seconds, const Path& path, const char* key) {
  if (!seconds || !kEpochSeconds.holds(*seconds)) {
    refuse("{}: '{}' must be the seconds that each label lasts, a number{}. Correct that line",
           path.string(), key, kEpochSeconds.describe());
  }
  return *seconds;
}

LabelFile read_digits(const LabelText& labels, std::string_view digits, Index first_line,
                      const EpochFormat& format, std::optional<double> stated_count = {}) {
  while (!digits.empty() && stripped(digits.substr(0, digits.find('\n'))).empty()) {
    take_line(digits);
    ++first_line;
  }
  Table table = Table::without_header(digits, labels.path, '\t', first_line);
  const EpochLabels rows = labels_in(table, 0, {}, format, labels.options);
  // Visbrain rounds the count down in the header, and may round it up in the list.
  if (stated_count && std::abs(*stated_count - static_cast<double>(table.rows())) > 1) {
    warn("inconsistent-header", "{}: there are {} labels, but the file states {:g}",
         labels.path.string(), table.rows(), *stated_count);
  }
  return lay_epochs(rows, format, labels.path, labels.options);
}

}  // namespace

std::optional<LabelFile> read_elan_hypnogram(const LabelText& labels) {
  std::map<std::string, std::optional<double>> header;
  std::string_view text = labels.text;
  Index line = 1;
  for (; !header.contains("epoch_list"); ++line) {
    if (text.empty() || line > kMaxTitleLines) return {};
    const auto [name, number] = take_named_number(text);
    header[lowercase(name)] = number;
  }
  if (!header.contains("time_base")) return {};
  const EpochFormat format{"Visbrain .hyp",
                           "0=Wake,1=NREM,2=NREM,3=NREM,4=NREM,5=REM,-1=Artifact,-2=Unscored",
                           checked_label_seconds(header["time_base"], labels.path, "time_base")};
  return read_digits(labels, text, line, format, header["epoch_nb"]);
}

std::optional<LabelFile> read_described_digits(const LabelText& labels) {
  const Path path = labels.path.parent_path() / (labels.path.stem().string() + "_description.txt");
  std::string_view opening = trim(labels.text);
  const auto description = read_text_start(path);
  if (!description || !parse_decimal(stripped(take_line(opening)))) return {};
  const LabelDecoder names(labels.options.codes, labels.options.own_stages,
                           parse_codes("N4=NREM,Mt=Artifact,Nde=Unscored", {}));
  EpochFormat format{"Visbrain digits"};
  std::map<std::string, std::string> name_of;
  for (std::string_view text = *description; !text.empty();) {
    const auto [name, number] = take_named_number(text);
    if (lowercase(name) == "time") {
      format.stated_seconds = checked_label_seconds(number, path, "time");
    } else if (const auto label = names.find(name); label && number && !name.empty()) {
      name_of[fmt::format("{}", *number)] = label->stage.name();
    }
  }
  if (!format.stated_seconds) return {};
  for (const auto& [digit, name] : name_of) format.codes += fmt::format("{}={},", digit, name);
  return read_digits(labels, labels.text, 1, format);
}

}  // namespace dormouse
