#include "data/joining/joined_labels.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numeric>

#include "core/diagnostics.h"
#include "core/error.h"

namespace dormouse {
namespace {

/// Returns the part that each label file belongs to, or nothing unless each has one of its own.
/// Files go to the parts that they are named after, or else in the order in which both were given.
std::vector<std::size_t> parts_of(const std::vector<Path>& files,
                                  const std::vector<Recording>& parts, const Timeline& timeline) {
  std::vector<std::size_t> named;
  for (const Path& file : files) {
    const auto part = part_named_like(file, parts);
    if (part && std::ranges::count(named, *part) == 0) named.push_back(*part);
  }
  if (named.size() == files.size()) return named;
  if (files.size() != parts.size()) return {};
  if (!std::ranges::is_sorted(timeline.order)) {
    warn("assumed-order",
         "the label files are not named after the recording's files, so {} is taken to belong to "
         "{}, and so on in the order given, although that is not the order in time. To be sure, "
         "list both in a manifest in the order of time",
         files.front().string(), parts.front().name);
  }
  std::vector<std::size_t> in_order(parts.size());
  std::iota(in_order.begin(), in_order.end(), 0);
  return in_order;
}

/// Where day and month could be swapped, reads all the dates in the order that puts the files
/// closest together. Dates that are the same day in each file stay in doubt, for the recording's to
/// settle.
void settle_dates(std::vector<LabelFile>& files) {
  const auto date_of = [](const LabelFile& file, DateOrder order) {
    return has_reading(file.possible_dates) ? file.possible_dates[order] : file.start->date;
  };
  const auto days_spanned = [&](DateOrder order) {
    std::vector<double> days;
    for (const LabelFile& file : files) {
      if (!date_of(file, order)) return HUGE_VAL;
      days.push_back(static_cast<double>(date_of(file, order)->day_number()));
    }
    return std::ranges::max(days) - std::ranges::min(days);
  };
  if (days_spanned(MonthFirst) == days_spanned(DayFirst)) return;
  const DateOrder order = days_spanned(MonthFirst) < days_spanned(DayFirst) ? MonthFirst : DayFirst;
  for (LabelFile& file : files) {
    file.start->date = date_of(file, order);
    file.possible_dates = {};
  }
}

}  // namespace

std::optional<std::size_t> part_named_like(const Path& labels,
                                           const std::vector<Recording>& parts) {
  const std::string name = labels.filename().string();
  std::vector<std::size_t> found;
  for (std::size_t p = 0; p < parts.size(); ++p) {
    std::string stem = Path(parts[p].name).stem().string();
    if (stem.ends_with("_eeg")) stem.resize(stem.rfind('_'));  // BIDS has _events in its place.
    const bool is_whole_word = name.size() > stem.size() &&
                               std::isalnum(static_cast<unsigned char>(name[stem.size()])) == 0;
    if (name.starts_with(stem) && is_whole_word) found.push_back(p);
  }
  return found.size() == 1 ? std::optional(found.front()) : std::nullopt;
}

void warn_of_labelled_gaps(const Hypnogram& labels, const Path& path,
                           const std::vector<Recording>& parts, const Timeline& timeline) {
  std::vector<bool> in_gap(labels.epochs());
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const std::size_t earlier = timeline.order[i - 1];
    const double from = timeline.onsets[earlier] + parts[earlier].duration_seconds();
    const Index end = std::min<Index>(
        labels.epochs(), std::floor(timeline.onsets[timeline.order[i]] / labels.epoch_seconds));
    for (Index epoch = std::ceil(from / labels.epoch_seconds); epoch < end; ++epoch)
      in_gap[epoch] = is_manual(labels, epoch) && labels.stages[epoch] != kArtifact;
  }
  if (const auto count = std::ranges::count(in_gap, true); count > 0) {
    warn("labels-in-gap", bouts_with(in_gap, true),
         "{}: {} labels lie where the recording has a gap between its files. If the labels were "
         "put end to end without that gap, all later ones are in the wrong place: give a label "
         "file for each of the recording's files",
         path.string(), count);
  }
}

Hypnogram join_hypnograms(const std::vector<Hypnogram>& parts, const std::vector<double>& onsets,
                          Index epochs) {
  Hypnogram whole{.epoch_seconds = parts.front().epoch_seconds,
                  .stages = std::vector<Stage>(epochs),
                  .manual = std::vector<bool>(epochs),
                  .flagged = std::vector<bool>(epochs)};
  bool all_manual = true;
  for (std::size_t p = 0; p < parts.size(); ++p) {
    const Hypnogram& part = parts[p];
    const Index first = std::llround(onsets[p] / whole.epoch_seconds);
    for (Index i = 0; i < std::min(part.epochs(), epochs - first); ++i) {
      if (part.stages[i] == kUnscored) continue;
      whole.stages[first + i] = part.stages[i];
      whole.manual[first + i] = is_manual(part, i);
      whole.flagged[first + i] = !part.flagged.empty() && part.flagged[i];
      all_manual = all_manual && is_manual(part, i);
    }
  }
  if (all_manual) whole.manual.clear();
  if (std::ranges::count(whole.flagged, true) == 0) whole.flagged.clear();
  return whole;
}

Hypnogram read_joined_labels(const std::vector<Path>& files, const LabelOptions& options,
                             const Recording& whole, const std::vector<Recording>& parts,
                             const Timeline& timeline) {
  const double epoch_seconds = options.epoch_seconds.value();
  const Index epochs = whole.epochs(epoch_seconds);
  std::vector<LabelFile> labels;
  labels.reserve(files.size());
  for (const Path& file : files) labels.push_back(read_label_file(file, options));
  const bool have_starts = whole.start && std::ranges::all_of(labels, [](const LabelFile& file) {
                             return file.start.has_value();
                           });

  std::vector<Hypnogram> hypnograms;
  if (const auto owners =
          have_starts ? std::vector<std::size_t>() : parts_of(files, parts, timeline);
      !owners.empty()) {
    std::vector<double> onsets;
    for (std::size_t f = 0; f < files.size(); ++f) {
      const Recording& part = parts[owners[f]];
      hypnograms.push_back(
          fit_labels(labels[f], files[f], part.epochs(epoch_seconds), part.name, part.start));
      onsets.push_back(timeline.onsets[owners[f]]);
    }
    return join_hypnograms(hypnograms, onsets, epochs);
  }

  if (have_starts) settle_dates(labels);
  std::vector<TimedPart> timed;
  for (std::size_t f = 0; f < files.size(); ++f) {
    const Hypnogram& hypnogram = hypnograms.emplace_back(std::move(labels[f].hypnogram));
    timed.push_back(
        {files[f].string(), labels[f].start, hypnogram.epochs() * epoch_seconds, epoch_seconds});
  }
  const Timeline own = lay_out_parts(timed);
  LabelFile joined = labels[own.order.front()];
  joined.hypnogram =
      join_hypnograms(hypnograms, own.onsets, std::llround(own.seconds / epoch_seconds));
  joined.without_pauses.reset();
  // Without start times, only the total length can show that no file is missing or cut short.
  joined.stores_times = own.by_clock;
  const std::string name =
      fmt::format("{} and {} more", files[own.order.front()].string(), files.size() - 1);
  return fit_labels(joined, name, epochs, whole.name, whole.start);
}

}  // namespace dormouse
