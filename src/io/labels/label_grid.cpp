#include "io/labels/label_grid.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/diagnostics.h"
#include "core/error.h"

namespace dormouse {
namespace {

/// A later time counts from a date, such as 1970, and not from the start of a recording.
constexpr double kMaxEndSeconds = 1e9;
/// A shorter step that all rows share comes from the rounding of their times.
constexpr double kMinInferredSeconds = 0.5;
/// A last row that implies shorter epochs than this was cut short by the end of the recording.
constexpr long long kMinFinerMilliseconds = 2000;

bool on_grid(double seconds, double epoch_seconds) {
  return std::abs(std::remainder(seconds, epoch_seconds)) <=
         std::min(kSlackSeconds, epoch_seconds / 100);
}

/// Tells whether all rows start and end on the edges of epochs. The last row may end anywhere, as a
/// recording does.
bool all_on_grid(const std::vector<TimedLabel>& labels, double epoch_seconds) {
  return std::ranges::all_of(labels, [&](const TimedLabel& label) {
    return on_grid(label.onset, epoch_seconds) &&
           (&label == &labels.back() || on_grid(label.end(), epoch_seconds));
  });
}

/// Sorts the rows, and leaves each moment to one row.
void remove_overlaps(std::vector<TimedLabel>& labels,
                     const std::function<std::string(Index)>& place) {
  std::ranges::stable_sort(labels, {}, &TimedLabel::onset);
  std::vector<TimedLabel> kept;
  for (TimedLabel label : labels) {
    if (!kept.empty() && label.onset < kept.back().end() - kSlackSeconds) {
      const TimedLabel& earlier = kept.back();
      if (earlier.label.stage != label.label.stage) {
        refuse("{}: this row says {} at {} s, but {} says {}. Correct or remove one of them",
               place(label.row), label.label.stage.name(), label.onset, place(earlier.row),
               earlier.label.stage.name());
      }
      label.duration = label.end() - earlier.end();
      label.onset = earlier.end();
      if (label.duration <= kSlackSeconds) continue;
    }
    kept.push_back(label);
  }
  labels = std::move(kept);
}

double inferred_epoch_seconds(const std::vector<TimedLabel>& labels, const std::string& source) {
  const auto milliseconds = [](double seconds) { return std::llround(seconds * 1000); };
  double shortest = labels.front().duration;
  long long step = 0;
  for (const TimedLabel& label : labels) {
    step = std::gcd(step, milliseconds(label.onset));
    if (&label == &labels.back()) break;
    step = std::gcd(step, milliseconds(label.end()));
    shortest = std::min(shortest, label.duration);
  }
  // A last row that does not fit is taken as cut short, unless it shows the real, finer epochs.
  const long long finer = std::gcd(step, milliseconds(labels.back().end()));
  const bool row_per_epoch = labels.size() > 2 && labels.back().duration < shortest + kSlackSeconds;
  if (labels.size() == 1 ||
      (finer >= kMinFinerMilliseconds && !(row_per_epoch && step == milliseconds(shortest))))
    step = finer;
  const double common = static_cast<double>(step) / 1000;
  if (common >= kMinInferredSeconds && all_on_grid(labels, common)) {
    // Keeps the digits beyond milliseconds, which add up over a day.
    const bool more_digits =
        std::abs(shortest - common) < 1e-3 && !same_epoch_length(shortest, common);
    return more_digits && all_on_grid(labels, shortest) ? shortest : common;
  }
  for (const double candidate : {std::round(shortest * 100) / 100, shortest}) {
    if (candidate > 0 && all_on_grid(labels, candidate)) return candidate;
  }
  refuse("{}: the rows do not show one epoch length. Give it with --epoch SECONDS", source);
}

/// Gives the duration that all rows share, but for a last one that is cut short. It is 0 if they
/// differ.
double common_duration(const std::vector<TimedLabel>& labels) {
  const double seconds = labels.front().duration;
  const bool alike = std::ranges::all_of(labels, [&](const TimedLabel& label) {
    const double longer = label.duration - seconds;
    return (&label == &labels.back() ? longer : std::abs(longer)) < kSlackSeconds;
  });
  return labels.size() > 2 && alike ? seconds : 0;
}

/// Chooses the stage of one epoch from the rows that share it.
class Vote {
 public:
  void add(const TimedLabel& label, double share) {
    covered_ += share;
    auto same = std::ranges::find(tallies_, label.label.stage,
                                  [](const Tally& t) { return t.label.stage; });
    if (same == tallies_.end()) same = tallies_.insert(same, {label.label, label.row});
    same->share += share;
    if (label.manual && same->manual_share == 0) same->row = label.row;
    if (label.manual) same->manual_share += share;
    same->label.flagged = same->label.flagged || label.label.flagged;
  }

  /// Adds the epoch. Time that no row covers counts as unscored, if `gaps_count`.
  void close(GriddedLabels& grid, bool gaps_count) {
    constexpr double kTie = 1e-6;
    Tally winner = {{}, GriddedLabels::kNoRow, gaps_count ? 1 - covered_ - 2 * kTie : 0};
    const bool any_manual =
        std::ranges::any_of(tallies_, [](const Tally& t) { return t.manual_share > 0; });
    for (Tally tally : tallies_) {
      if (any_manual && tally.manual_share == 0) continue;
      if (any_manual) tally.share = tally.manual_share;
      if (tally.share > winner.share + kTie) winner = tally;
    }
    grid.hypnogram.stages.push_back(winner.label.stage);
    grid.hypnogram.flagged.push_back(winner.label.flagged);
    grid.rows.push_back(winner.row);
    tallies_.clear();
    covered_ = 0;
  }

 private:
  struct Tally {
    Label label;
    Index row = 0;
    double share = 0;
    double manual_share = 0;
  };

  std::vector<Tally> tallies_;
  double covered_ = 0;
};

}  // namespace

GriddedLabels lay_on_grid(std::vector<TimedLabel> labels, std::optional<double> epoch_seconds,
                          const std::string& source,
                          const std::function<std::string(Index)>& place) {
  if (labels.empty())
    refuse("{}: the file has no rows of labels. Check that it is the right one", source);
  for (const TimedLabel& label : labels) {
    if (!(label.onset >= -kSlackSeconds && label.duration > 0 && label.end() <= kMaxEndSeconds)) {
      refuse(
          "{}: a stage cannot start at {} s and last {} s. Count seconds from the start of the "
          "recording",
          place(label.row), label.onset, label.duration);
    }
  }
  remove_overlaps(labels, place);
  const double seconds = epoch_seconds ? *epoch_seconds : inferred_epoch_seconds(labels, source);
  if (labels.back().end() / seconds > kMaxLabelEpochs) {
    refuse(
        "{}: this row ends at {} s, after more than {} epochs. Count seconds from the start of the "
        "recording",
        place(labels.back().row), labels.back().end(), kMaxLabelEpochs);
  }
  const bool aligned = all_on_grid(labels, seconds);
  const double row_seconds = common_duration(labels);
  if (row_seconds > 0 && std::abs(row_seconds - seconds) > kSlackSeconds) {
    note("{}: its labels of {:g} s are rebinned by majority to epochs of {:g} s", source,
         row_seconds, seconds);
  } else if (!aligned) {
    note("{}: the rows do not fall on {:g} s epochs, so they are rebinned by majority", source,
         seconds);
  }

  const auto position = [&](double time) {
    return on_grid(time, seconds) ? std::round(time / seconds) : time / seconds;
  };
  GriddedLabels grid = {.hypnogram = {.epoch_seconds = seconds}, .row_seconds = row_seconds};
  Vote vote;
  for (const TimedLabel& label : labels) {
    const double to = position(label.end());
    for (double from = std::max(0.0, position(label.onset)); from < to;) {
      const double epoch = std::floor(from);
      while (static_cast<double>(grid.rows.size()) < epoch) vote.close(grid, true);
      vote.add(label, std::min(to, epoch + 1) - from);
      from = epoch + 1;
    }
  }
  vote.close(grid, !aligned);
  if (std::ranges::count(grid.hypnogram.flagged, true) == 0) grid.hypnogram.flagged.clear();
  return grid;
}

}  // namespace dormouse
