#include "features/consistency/label_shift.h"

#include <algorithm>
#include <cmath>

#include "core/hypnogram.h"

namespace dormouse {
namespace {

ClassLabels shifted_labels(const ClassLabels& labels, Index shift) {
  const Index epochs = std::ssize(labels);
  ClassLabels moved(epochs, kNoClass);
  for (Index epoch = std::max<Index>(0, shift); epoch < std::min(epochs, epochs + shift); ++epoch) {
    moved[epoch] = labels[epoch - shift];
  }
  return moved;
}

/// Lays labels on the sampled epochs at any shift.
class ShiftSearch {
 public:
  ShiftSearch(const StageSigns& signs, const ClassLabels& labels) : signs_(signs), labels_(labels) {
    std::vector<bool> is_labelled;
    is_labelled.reserve(labels.size());
    for (const int label : labels) is_labelled.push_back(label != kNoClass);
    stretches_ = bouts_with(is_labelled, true);
  }

  StageFit fit_at(Index shift) const {
    StageFit fit;
    const std::vector<Index>& epochs = signs_.epochs();
    auto epoch = epochs.begin();
    for (const Bout& stretch : stretches_) {
      epoch = std::lower_bound(epoch, epochs.end(), stretch.first + shift);
      for (; epoch != epochs.end() && *epoch < stretch.end() + shift; ++epoch) {
        fit.add(labels_[*epoch - shift], signs_.ranks().row(epoch - epochs.begin()));
      }
    }
    return fit;
  }

  /// Returns the shift that explains most, of those that label `min_epochs` sampled epochs.
  Index best_within(Index max_shift, Index min_epochs) const {
    Index best = 0;
    double best_share = fit_at(0).explained();
    for (Index shift = -max_shift; shift <= max_shift; ++shift) {
      const StageFit fit = fit_at(shift);
      if (fit.epochs() < min_epochs || fit.explained() <= best_share) continue;
      best = shift;
      best_share = fit.explained();
    }
    return best;
  }

 private:
  const StageSigns& signs_;
  const ClassLabels& labels_;
  std::vector<Bout> stretches_;
};

}  // namespace

std::optional<Index> find_small_shift(const StageSigns& signs, const ClassLabels& labels,
                                      double epoch_seconds) {
  // Labels that are further off than this no longer tell the stages apart.
  constexpr double kMaxSeconds = 600;
  // The epochs that a shift relabels must gain this many standard errors in all. It is high because
  // many shifts are tried, and because neighbouring epochs are alike.
  constexpr double kMinStandardErrors = 3.5;
  const ShiftSearch search(signs, labels);
  const StageFit as_given = search.fit_at(0);
  const Index shift =
      search.best_within(std::llround(kMaxSeconds / epoch_seconds), as_given.epochs() / 2);
  if (shift == 0) return {};
  const StageFit as_moved = search.fit_at(shift);
  const ClassLabels moved = shifted_labels(labels, shift);
  double gain = 0;
  double squares = 0;
  // In very regular sleep a shift can turn each stage into the next, and fit as well. So the moved
  // labels must also suit the stages as they were given.
  double gain_as_given = 0;
  for (Index row = 0; const Index epoch : signs.epochs()) {
    const auto ranks = signs.ranks().row(row++);
    if (labels[epoch] == kNoClass || moved[epoch] == kNoClass) continue;
    const double closer =
        as_moved.distance(labels[epoch], ranks) - as_moved.distance(moved[epoch], ranks);
    gain += closer;
    gain_as_given +=
        as_given.distance(labels[epoch], ranks) - as_given.distance(moved[epoch], ranks);
    squares += closer * closer;
  }
  if (gain_as_given <= 0 || gain <= kMinStandardErrors * std::sqrt(squares)) return {};
  return shift;
}

std::optional<Index> find_large_shift(const Recording& recording, const ClassLabels& labels,
                                      double epoch_seconds) {
  constexpr double kMaxSeconds = 25 * 3600;  // It covers a wrong date together with a wrong hour.
  constexpr Index kSampledLabels = 500;
  // Some stretch of any recording fits labels with fewer bouts by chance.
  constexpr Index kMinBouts = 12;
  constexpr Index kMinStageEpochs = 10;
  const Index epochs = std::ssize(labels);
  const Index labelled = epochs - std::ranges::count(labels, kNoClass);
  const std::vector<Bout> bouts = bouts_of(labels);
  const auto is_labelled = [&](const Bout& bout) { return labels[bout.first] != kNoClass; };
  if (std::ranges::count_if(bouts, is_labelled) < kMinBouts) return {};

  const Index max_shift = std::min<Index>(epochs, std::llround(kMaxSeconds / epoch_seconds));
  const Index first = std::ranges::find_if(bouts, is_labelled)->first;
  const Index last = std::find_if(bouts.rbegin(), bouts.rend(), is_labelled)->end();
  const Index stride = std::max<Index>(1, labelled / kSampledLabels);
  std::vector<Index> grid;
  for (Index epoch = std::max<Index>(0, first - max_shift);
       epoch < std::min(epochs, last + max_shift); epoch += stride) {
    grid.push_back(epoch);
  }
  const StageSigns signs(sample_bands(recording, epoch_seconds, grid));
  // At least a third of the labels must still lie on the recording.
  const Index shift = ShiftSearch(signs, labels).best_within(max_shift, labelled / stride / 3);
  const StageContrasts contrasts =
      signs.contrasts(without_bout_edges(shifted_labels(labels, shift)), kMinStageEpochs);
  if (shift == 0 || contrasts.weakest().value_or(0) < kClearContrast) return {};
  return shift;
}

}  // namespace dormouse
