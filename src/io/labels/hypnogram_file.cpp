#include "io/labels/hypnogram_file.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/label_formats.h"
#include "io/labels/review_edits.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

constexpr std::array kBinaryReaders = {read_mat_labels, read_npy_labels, read_edf_labels};
/// The readers are tried in this order, so those with the strictest test of a file come first.
constexpr std::array kTextReaders = {
    read_bids_events,      read_sirenia_list,     read_sirenia_table,  read_faster2_stages,
    read_sleepsign_stages, read_stage_durations,  read_elan_hypnogram, read_described_digits,
    read_stage_table,      read_headerless_labels};

void check_request(const Path& path, const LabelOptions& options) {
  for (const auto& seconds : {options.epoch_seconds, options.label_seconds}) {
    if (!seconds || (*seconds > 0 && std::isfinite(*seconds))) continue;
    refuse("{}: an epoch cannot last {} s. Correct --epoch", path.string(), *seconds);
  }
  if (options.held_as(path) == nullptr) check_input(path, "label");
}

std::optional<LabelFile> read_binary(const Path& path, const LabelOptions& options, bool alone) {
  for (const auto reader : kBinaryReaders) {
    if (auto file = reader(path, options, alone)) return file;
  }
  return {};
}

std::optional<LabelFile> read_text(const LabelText& labels) {
  for (const auto reader : kTextReaders) {
    if (auto file = reader(labels)) return file;
  }
  return {};
}

/// A model's output must not pass for a person's labels, nor be dropped in silence.
void check_has_manual_rows(const Hypnogram& labels, const Path& path) {
  if (labels.manual.empty() && !labels.probabilities.empty()) {
    refuse(
        "{}: this is a model's output, with no manual row: it has confidence and p_ columns, and "
        "no source column. Label some epochs in `dormouse review`, or remove those columns to "
        "take every row as yours",
        path.string());
  }
  if (!labels.manual.empty() && std::ranges::count(labels.manual, true) == 0) {
    warn("no-manual-labels",
         "{}: its source column shows no manual row, so none counts as a label. Label some epochs "
         "in `dormouse review`, or keep only the columns onset, duration and stage",
         path.string());
  }
}

}  // namespace

const HeldLabels* LabelOptions::held_as(const Path& path) const {
  const auto found = std::ranges::find(held, path.string(), &HeldLabels::name);
  return found == held.end() ? nullptr : &*found;
}

Path review_edits_of(const Path& labels) { return labels.string() + ".review.tsv"; }

void warn_of_review_edits(const Path& labels) {
  const Path edits = review_edits_of(labels);
  std::error_code ignored;
  if (!std::filesystem::exists(edits, ignored)) return;
  warn("review-edits-unused",
       "{}: the edits made in review are not in this file. To use them, give {} in its place",
       labels.string(), edits.string());
}

LabelFile read_label_file(const Path& path, const LabelOptions& options) {
  warn_of_review_edits(path);
  return read_unedited_labels(path, options);
}

LabelFile read_unedited_labels(const Path& path, const LabelOptions& options) {
  check_request(path, options);
  const HeldLabels* held = options.held_as(path);
  if (held == nullptr) {
    if (auto file = read_binary(path, options, false)) return std::move(*file);
  }
  const std::string text = held != nullptr ? held->text : read_text_file(path, "label");
  if (auto file = read_text({path, text, options})) {
    if (held != nullptr && held->start) file->start = held->start;
    return std::move(*file);
  }
  refuse(
      "{}: {}. Give a table with the columns onset, duration and stage, a column of stages, or an "
      "export that docs/reference/labels.md lists. --columns stage=NAME names a table's column of "
      "stages",
      path.string(),
      trim(text).empty() ? "this label file is empty" : "these labels are in no known format");
}

std::optional<LabelFile> find_label_file(const Path& path, const LabelOptions& options) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return {};
  check_request(path, options);
  warn_of_review_edits(path);
  if (auto file = read_binary(path, options, true)) return file;
  const auto start = read_text_start(path);
  const TableSearch signals{[](const Cells& cells) {
    return std::ranges::count(cells, "eeg") + std::ranges::count(cells, "eeg1") > 0 &&
           std::ranges::count(cells, "stage") == 0;
  }};
  if (!start || Table::has_header(*start, signals) ||
      std::filesystem::file_size(path) > kMaxTextBytes) {
    return {};
  }
  return read_text({path, read_text_file(path, "label"), options});
}

Hypnogram read_hypnogram(const Path& path, const LabelOptions& options) {
  return read_label_file(path, options).hypnogram;
}

LabelFile read_persons_labels(const Path& path, const LabelOptions& options) {
  LabelFile file = read_label_file(path, options);
  check_has_manual_rows(file.hypnogram, path);
  return file;
}

}  // namespace dormouse
