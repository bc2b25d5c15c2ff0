#include "data/joining/joined_labels.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "data/joining/file_lists.h"

namespace dormouse {
namespace {

/// Returns the label file of each part. The two lists are paired in the order of their names, so it
/// does not matter in which order either was given.
std::vector<std::size_t> pair_with_parts(const std::vector<Path>& files,
                                         const std::vector<Recording>& parts) {
  std::vector<std::size_t> by_part(parts.size());
  std::iota(by_part.begin(), by_part.end(), 0);
  std::vector<std::size_t> by_file = by_part;
  std::sort(by_part.begin(), by_part.end(),
            [&](auto a, auto b) { return comes_before(parts[a].name, parts[b].name); });
  std::sort(by_file.begin(), by_file.end(),
            [&](auto a, auto b) { return comes_before(files[a].native(), files[b].native()); });
  std::vector<std::size_t> file_of(parts.size());
  for (std::size_t i = 0; i < parts.size(); ++i) file_of[by_part[i]] = by_file[i];
  return file_of;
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
  if (!have_starts && files.size() == parts.size()) {
    const std::vector<std::size_t> file_of = pair_with_parts(files, parts);
    for (std::size_t p = 0; p < parts.size(); ++p) {
      hypnograms.push_back(fit_labels(labels[file_of[p]], files[file_of[p]],
                                      parts[p].epochs(epoch_seconds), parts[p].name,
                                      parts[p].start));
    }
    return join_hypnograms(hypnograms, timeline.onsets, epochs);
  }

  if (have_starts) settle_dates(labels);
  std::vector<TimedPart> timed;
  for (std::size_t f = 0; f < files.size(); ++f) {
    const Hypnogram& hypnogram = hypnograms.emplace_back(std::move(labels[f].hypnogram));
    timed.push_back({files[f].string(), labels[f].start, hypnogram.epochs() * epoch_seconds});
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
