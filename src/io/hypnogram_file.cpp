#include "io/hypnogram_file.h"

#include <array>
#include <cmath>

#include "core/error.h"
#include "core/log.h"
#include "io/label_formats.h"
#include "io/text_file.h"

namespace dormouse {
namespace {

constexpr std::array kBinaryReaders = {read_accusleep_labels};
constexpr std::array kTextReaders = {read_bids_events};

LabelFile read_label_file(const Path& path, const LabelOptions& options) {
  if (options.epoch_seconds &&
      !(*options.epoch_seconds > 0 && std::isfinite(*options.epoch_seconds))) {
    refuse("{}: an epoch cannot last {} s. Correct --epoch", path.string(), *options.epoch_seconds);
  }
  check_input(path, "label");
  for (const auto reader : kBinaryReaders) {
    if (auto file = reader(path, options)) return std::move(*file);
  }
  const std::string text = read_text_file(path, "label");
  for (const auto reader : kTextReaders) {
    if (auto file = reader(path, text, options)) return std::move(*file);
  }
  refuse(
      "{}: {}. Give a table with the columns onset, duration and stage, or AccuSleep's labels.mat",
      path.string(),
      text.empty() ? "this label file is empty" : "these labels are in no known format");
}

std::string likely_cause(const LabelFile& file, Index epochs) {
  const double ratio = static_cast<double>(file.hypnogram.epochs()) / std::max<Index>(epochs, 1);
  if (file.stores_times) {
    return "Check that they belong together, that times are in seconds, and any --rate given";
  }
  return fmt::format(
      "They would fit if the labels' epochs lasted {:.3g} s, or if the sampling rate were {:.3g} "
      "times "
      "the one used. Check the epoch length and --rate, and that the files belong together",
      file.hypnogram.epoch_seconds / ratio, 1 / ratio);
}

}  // namespace

Hypnogram read_hypnogram(const Path& path, const LabelOptions& options) {
  return read_label_file(path, options).hypnogram;
}

Hypnogram read_labels_for(const Path& path, const LabelOptions& options, Index epochs,
                          const std::string& recording_name) {
  ensure(options.epoch_seconds.has_value(), "an epoch length for the labels of a recording");
  const LabelFile file = read_label_file(path, options);
  const Index labelled = file.hypnogram.epochs();
  const Index excess = labelled - epochs;
  const bool partial = file.stores_times && excess < 0;
  if (std::abs(excess) > 1 && !partial) {
    const double seconds = *options.epoch_seconds;
    refuse("{}: the labels cover {} epochs of {:g} s ({:.10g} s), but {} has {} ({:.10g} s). {}",
           path.string(), labelled, seconds, labelled * seconds, recording_name, epochs,
           epochs * seconds, likely_cause(file, epochs));
  }
  if (std::abs(excess) == 1) {
    note("{}: {} labels for the {} whole epochs of {}; the last {}", path.string(), labelled,
         epochs, recording_name, excess > 0 ? "label is left out" : "epoch is unscored");
  }
  return slice(file.hypnogram, 0, epochs);
}

}  // namespace dormouse
