#include "features/consistency/stage_signs.h"

#include <algorithm>
#include <cmath>

#include "core/hypnogram.h"
#include "core/order_statistics.h"

namespace dormouse {
namespace {

/// Returns the share of pairs in which the row from `higher` is not `margin` below that from
/// `lower`. A tie counts as half.
double share_in_order(const std::vector<float>& sign, const std::vector<Index>& higher,
                      const std::vector<Index>& lower, float margin) {
  std::vector<float> sorted;
  sorted.reserve(lower.size());
  for (const Index row : lower) sorted.push_back(sign[row]);
  std::ranges::sort(sorted);
  double pairs = 0;
  for (const Index row : higher) {
    const auto ties = std::ranges::equal_range(sorted, sign[row] + margin);
    pairs += static_cast<double>(ties.begin() - sorted.begin()) + 0.5 * ties.size();
  }
  return pairs / static_cast<double>(higher.size() * lower.size());
}

}  // namespace

ClassLabels main_stages_of(const std::vector<Stage>& stages) {
  ClassLabels labels(stages.size(), kNoClass);
  for (std::size_t i = 0; i < stages.size(); ++i) {
    if (stages[i] == kWake) labels[i] = MainWake;
    if (stages[i] == kNrem || stages[i] == kPreRem) labels[i] = MainNrem;
    if (stages[i] == kRem) labels[i] = MainRem;
  }
  return labels;
}

ClassLabels without_bout_edges(const ClassLabels& labels) {
  ClassLabels inner = labels;
  for (const Bout& bout : bouts_of(labels)) inner[bout.first] = inner[bout.end() - 1] = kNoClass;
  return inner;
}

std::vector<Index> epochs_of_each_stage(const ClassLabels& labels) {
  std::array<std::vector<Index>, MainStageCount> of_stage;
  for (Index epoch = 0; epoch < std::ssize(labels); ++epoch) {
    if (labels[epoch] != kNoClass) of_stage[labels[epoch]].push_back(epoch);
  }
  std::vector<Index> chosen;
  for (const std::vector<Index>& epochs : of_stage) {
    for (const Index epoch : spread_evenly(epochs, kSampledPerStage)) chosen.push_back(epoch);
  }
  std::ranges::sort(chosen);
  return chosen;
}

std::optional<double> StageContrasts::weakest() const {
  std::optional<double> lowest;
  for (const auto& contrast : {wake_from_nrem, rem_from_nrem, wake_from_rem}) {
    if (contrast) lowest = std::min(lowest.value_or(1), contrast->share);
  }
  return lowest;
}

StageSigns::StageSigns(const BandSample& sample) : epochs_(sample.epochs), tone_(sample.emg) {
  // With this many bands, the third is that of spindles, which rises in NREM as delta does.
  constexpr Index kBandsWithSpindles = 5;
  for (Index i = 0; i < sample.size(); ++i) {
    const auto bands = sample.eeg.row(i);
    const float slow =
        sample.eeg.columns >= kBandsWithSpindles ? (bands[0] + bands[2]) / 2 : bands[0];
    flatness_.push_back(-slow);
    speed_.push_back(bands.back() - slow);
    theta_.push_back(bands[1] - bands[0]);
    if (has_emg()) arousal_.push_back((tone_[i] + speed_[i]) / 2);
  }
  std::vector<const Sign*> ranked{&speed_, &theta_};
  if (has_emg()) ranked.push_back(&tone_);
  ranks_ = Matrix(sample.size(), std::ssize(ranked));
  for (Index j = 0; j < ranks_.columns; ++j) {
    const auto order = ranks_of(std::vector<double>(ranked[j]->begin(), ranked[j]->end()));
    for (Index i = 0; i < ranks_.rows; ++i) {
      ranks_(i, j) = static_cast<float>((order[i] - 0.5) / ranks_.rows - 0.5);
    }
  }
}

StageContrasts StageSigns::contrasts(const ClassLabels& labels, Index min_epochs,
                                     float margin) const {
  std::array<std::vector<Index>, MainStageCount> rows;
  for (Index i = 0; i < std::ssize(epochs_); ++i) {
    if (labels[epochs_[i]] != kNoClass) rows[labels[epochs_[i]]].push_back(i);
  }
  const auto contrast = [&](MainStage higher, MainStage lower,
                            const std::vector<const Sign*>& signs) {
    std::optional<StageContrast> best;
    const Index rarer = std::min(std::ssize(rows[higher]), std::ssize(rows[lower]));
    for (const Sign* sign : signs) {
      if (rarer < min_epochs || sign->empty()) continue;
      const double share = share_in_order(*sign, rows[higher], rows[lower], margin);
      if (!best || share > best->share) best = StageContrast{share, rarer};
    }
    return best;
  };
  return {contrast(MainWake, MainNrem, {&flatness_, &speed_, &tone_, &arousal_}),
          contrast(MainRem, MainNrem, {&flatness_, &speed_, &theta_}),
          contrast(MainWake, MainRem, {&tone_})};
}

void StageFit::add(int stage, std::span<const float> ranks) {
  ++counts_[stage];
  for (std::size_t j = 0; j < ranks.size(); ++j) {
    sums_[stage][j] += ranks[j];
    squares_ += ranks[j] * ranks[j];
  }
}

double StageFit::explained() const {
  if (epochs() == 0) return 0;
  double between = 0;
  double of_mean = 0;
  for (std::size_t j = 0; j < kMaxSigns; ++j) {
    double total = 0;
    for (int stage = 0; stage < MainStageCount; ++stage) {
      if (counts_[stage] > 0) between += sums_[stage][j] * sums_[stage][j] / counts_[stage];
      total += sums_[stage][j];
    }
    of_mean += total * total / epochs();
  }
  return squares_ > of_mean ? (between - of_mean) / (squares_ - of_mean) : 0;
}

double StageFit::distance(int stage, std::span<const float> ranks) const {
  if (counts_[stage] == 0) return 1;
  double sum = 0;
  for (std::size_t j = 0; j < ranks.size(); ++j) {
    sum += std::pow(ranks[j] - sums_[stage][j] / counts_[stage], 2);
  }
  return sum;
}

}  // namespace dormouse
