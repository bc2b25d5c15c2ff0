#include "io/labels/keep_aside.h"

#include <algorithm>
#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/review_edits.h"
#include "io/text/text_file.h"
#include "storage/checksum.h"
#include "storage/random_access_file.h"

namespace dormouse {

namespace {

/// Tells, much faster than reading it as labels would, whether a file is a model's answer with
/// every row as dormouse writes it: one of the model's stages, and a number for each probability.
bool is_plain_answer(const Path& file) {
  constexpr std::string_view kStart = "onset\tduration\tstage\tconfidence\tp_";
  constexpr std::string_view kNumber = "\t0.000000";
  if (first_bytes(file, kStart.size()) != kStart) return false;
  const std::string text =
      first_bytes(file, std::min<std::uintmax_t>(std::filesystem::file_size(file), kMaxTextBytes));
  std::size_t end = text.find('\n');
  const std::vector<std::string> columns = split(text.substr(0, end), '\t');
  const std::span<const std::string> classes = std::span(columns).subspan(4);
  if (!std::ranges::all_of(classes, [](const std::string& name) { return name.starts_with("p_"); }))
    return false;
  const std::size_t numbers = (1 + classes.size()) * kNumber.size();
  while (end < text.size() - 1) {
    const std::size_t begin = end + 1;
    end = text.find('\n', begin);
    if (end == std::string::npos || end - begin < numbers) return false;
    for (std::size_t at = end - numbers; at < end; at += kNumber.size()) {
      if (text[at] != '\t' || text[at + 2] != '.') return false;
    }
    const std::string_view row(&text[begin], end - numbers - begin);
    const auto is_its_stage = [stage = row.substr(row.rfind('\t') + 1)](std::string_view column) {
      return column.substr(2) == stage;
    };
    if (std::ranges::count(row, '\t') != 2 || std::ranges::none_of(classes, is_its_stage))
      return false;
  }
  return end == text.size() - 1 && text.size() < kMaxTextBytes;
}

}  // namespace

bool would_lose_labels(const Path& file, const Hypnogram& replacement) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored) ||
                               std::filesystem::is_empty(file, ignored)) {
    return false;
  }
  Hypnogram present;
  try {
    if (is_plain_answer(file)) return false;
    const auto quiet = DiagnosticScope::quiet();
    present =
        read_unedited_labels(file, {.own_stages = distinct_stages(replacement.stages)}).hypnogram;
  } catch (const InputError&) {
    return true;
  }
  const bool comparable = same_epoch_length(present.epoch_seconds, replacement.epoch_seconds);
  const Hypnogram next = slice(comparable ? replacement : Hypnogram(), 0, present.epochs());
  const auto is_flagged = [](const Hypnogram& labels, Index epoch) {
    return !labels.flagged.empty() && labels.flagged[epoch];
  };
  for (Index epoch = 0; epoch < present.epochs(); ++epoch) {
    const bool stays = is_manual(next, epoch) && next.stages[epoch] == present.stages[epoch];
    if (is_manual(present, epoch) && !stays) return true;
    if (is_flagged(present, epoch) && !is_flagged(next, epoch)) return true;
  }
  return false;
}

Path keep_aside(const Path& file) {
  const std::string content = file_checksum(file);
  for (int number = 1;; ++number) {
    Path copy = file;
    copy.replace_extension(fmt::format("kept-{}{}", number, file.extension().string()));
    if (std::filesystem::exists(copy)) {
      if (std::filesystem::is_regular_file(copy) && file_checksum(copy) == content) return copy;
      continue;
    }
    AtomicOutput output(copy);
    std::filesystem::copy_file(file, output.temporary(),
                               std::filesystem::copy_options::overwrite_existing);
    output.commit();
    return copy;
  }
}

}  // namespace dormouse
