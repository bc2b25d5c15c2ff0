#include "io/labels/keep_aside.h"

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/labels/review_edits.h"
#include "storage/checksum.h"

namespace dormouse {

bool would_lose_labels(const Path& file, const Hypnogram& replacement) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored) ||
                               std::filesystem::is_empty(file, ignored)) {
    return false;
  }
  Hypnogram present;
  try {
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
