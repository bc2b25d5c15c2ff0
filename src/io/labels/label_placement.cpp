// Lays the labels of a file on their recording.
#include <algorithm>
#include <cmath>
#include <span>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/labels/clock_offset.h"
#include "io/labels/hypnogram_file.h"

namespace dormouse {
namespace {

std::string likely_cause(const LabelFile& file, Index epochs) {
  const double ratio = static_cast<double>(file.hypnogram.epochs()) / std::max<Index>(epochs, 1);
  if (file.stores_times) {
    return "Check that they belong together, that times are in seconds, and the sampling rate";
  }
  return fmt::format(
      "They would fit if the labels' epochs lasted {:.3g} s, or if the sampling rate were {:.3g} "
      "times the one used. Check the epoch length (--epoch, or `label_seconds` in a manifest) and "
      "--rate, and that the files belong together",
      file.label_seconds / ratio, 1 / ratio);
}

/// Counts the epochs by which labels may miss the length of their recording. One label, and a
/// partial one at the end, may span several epochs of the grid.
Index allowed_excess(const LabelFile& file) {
  const double label_epochs = file.label_seconds / file.hypnogram.epoch_seconds;
  return label_epochs > 1 + 1e-6 ? static_cast<Index>(std::ceil(2 * label_epochs - 1)) : 1;
}

std::string both_lengths(const Hypnogram& labels, const Path& path, const ClockSpan& recording) {
  const double seconds = labels.epoch_seconds;
  return fmt::format(
      "{}: the labels cover {} epochs of {:g} s ({:.10g} s), but {} has {} ({:.10g} s)",
      path.string(), labels.epochs(), seconds, labels.epochs() * seconds, recording.name,
      recording.epochs, recording.epochs * seconds);
}

/// Tells what happens to the difference in length, where labels start with their recording.
void note_excess(const Hypnogram& labels, const Path& path, const ClockSpan& recording) {
  const Index excess = labels.epochs() - recording.epochs;
  if (std::abs(excess) == 1) {
    note("{}: {} labels for the {} whole epochs of {}; the last {}", path.string(), labels.epochs(),
         recording.epochs, recording.name, excess > 0 ? "label is left out" : "epoch is unscored");
  } else if (excess != 0) {
    note("{}. The rest {}", both_lengths(labels, path, recording),
         excess > 0 ? "is left out" : "has no labels");
  }
}

}  // namespace

PlacedLabels place_labels(const LabelFile& file, const Path& path, const ClockSpan& recording) {
  const Index allowed = allowed_excess(file);
  const auto refuse_length = [&] {
    refuse("{}. {}", both_lengths(file.hypnogram, path, recording),
           likely_cause(file, recording.epochs));
  };
  if (!file.stores_times && std::abs(file.hypnogram.epochs() - recording.epochs) > allowed) {
    refuse_length();
  }
  const ClockOffset offset =
      clock_offset(recording, file.span(path), file.hypnogram.epoch_seconds, true);
  const auto past_end = [&](const Hypnogram& labels) {
    return offset.epochs + labels.epochs() - recording.epochs;
  };
  if (file.without_pauses && past_end(file.hypnogram) > allowed &&
      std::abs(past_end(*file.without_pauses)) <= allowed) {
    warn("irregular-times",
         "{}: the rows fill {} without the gaps in their times, so they are placed by their "
         "numbers after all. Times of day after a gap are wrong",
         path.string(), recording.name);
    return {*file.without_pauses, offset.epochs};
  }

  const Index before = std::max<Index>(0, -offset.epochs);
  const Index after = std::max<Index>(0, past_end(file.hypnogram));
  if (std::max(before, after) <= allowed) {
    if (offset.epochs == 0) note_excess(file.hypnogram, path, recording);
    return {file.hypnogram, offset.epochs};
  }
  if (!offset.by_date && offset.epochs == 0 && !file.recording_was_cropped) refuse_length();
  const std::span stages(file.hypnogram.stages);
  const auto is_scored = [](Stage stage) { return stage != kUnscored; };
  const Index lost_before = std::ranges::count_if(stages.first(before), is_scored);
  const Index lost_after = std::ranges::count_if(stages.last(after), is_scored);
  if (lost_before + lost_after == 0) return {file.hypnogram, offset.epochs};
  const bool same_length = std::abs(file.hypnogram.epochs() - recording.epochs) <= allowed;
  warn("labels-outside-recording",
       "{}: {} of its labels lie before {} starts and {} after it ends. They are left out. {}",
       path.string(), lost_before, recording.name, lost_after,
       same_length
           ? "The two are equally long, so a clock may be wrong. --start corrects the "
             "recording's"
           : "If the labels are of this recording alone, check --start and the sampling rate");
  return {file.hypnogram, offset.epochs};
}

Hypnogram fit_labels(const LabelFile& file, const Path& path, Index epochs,
                     const std::string& recording_name, const std::optional<Moment>& start) {
  const auto [labels, first_epoch] = place_labels(file, path, {recording_name, start, epochs});
  return slice(labels, -first_epoch, epochs);
}

}  // namespace dormouse
