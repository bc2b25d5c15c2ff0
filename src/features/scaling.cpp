#include "features/scaling.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/order_statistics.h"
#include "core/parallel.h"

namespace dormouse {
namespace {

/// Calls `use(label, values)` for stretches of usable epochs that share a label.
template <typename Use>
void for_labelled_stretches(const FeatureSource& features, const ClassLabels& labels, Use use) {
  ensure(std::ssize(labels) == features.epochs(), "a label for each epoch");
  const std::vector<Fault>& faults = features.faults();
  const auto label_of = [&](Index epoch) {
    return faults[epoch] == Fault::None ? labels[epoch] : kNoClass;
  };
  const FeatureLayout& layout = features.layout();
  std::vector<float> values;
  for (Index first = 0, end = 0; first < features.epochs(); first = end) {
    const int label = label_of(first);
    const Index limit = std::min(features.epochs(), first + layout.epochs_per_block());
    while (end < limit && label_of(end) == label) ++end;
    if (label == kNoClass) continue;
    values.resize((end - first) * layout.values_per_epoch());
    features.read(first, values);
    use(label, std::span<const float>(values));
  }
}

Index count_usable_epochs(const FeatureSource& features) {
  const Index count = std::ranges::count(features.faults(), Fault::None);
  if (count == 0) refuse("cannot standardize: every epoch is flat or has missing values");
  return count;
}

/// Returns `spread`, or 1 where it is only the rounding error of a constant column.
float usable_scale(double spread, double centre) {
  return spread > std::max(1e-12 * std::abs(centre), 1e-30) ? static_cast<float>(spread) : 1.0F;
}

}  // namespace

Scaling identity_scaling(Index columns) {
  return {.centre = std::vector<float>(columns, 0), .scale = std::vector<float>(columns, 1)};
}

Scaling standard_scaling(const FeatureSource& features) {
  count_usable_epochs(features);
  ClassMoments moments(1, std::ssize(features.layout().columns));
  moments.add(features, ClassLabels(features.epochs(), 0));
  return moments.mixture(std::vector{1.0});
}

Scaling robust_scaling(const FeatureSource& features) {
  // This keeps memory to 64 MB. Columns that do not fit take further passes over the features.
  constexpr Index kMaxValuesHeld = Index{1} << 24;
  const Index columns = std::ssize(features.layout().columns);
  const Index frames = count_usable_epochs(features) * features.layout().frames_per_epoch;
  const ClassLabels all(features.epochs(), 0);
  Matrix held(std::clamp<Index>(kMaxValuesHeld / frames, 1, columns), frames);
  Scaling scaling = identity_scaling(columns);
  for (Index first = 0; first < columns; first += held.rows) {
    const Index count = std::min(held.rows, columns - first);
    Index filled = 0;
    for_labelled_stretches(features, all, [&](int, std::span<const float> values) {
      const Index rows = std::ssize(values) / columns;
      for (Index c = 0; c < count; ++c) {
        for (Index r = 0; r < rows; ++r) held(c, filled + r) = values[r * columns + first + c];
      }
      filled += rows;
    });
    parallel_for(count, [&](Index c) {
      const double median = quantile(held.row(c), 0.5);
      const double range = quantile(held.row(c), 0.75) - quantile(held.row(c), 0.25);
      scaling.centre[first + c] = static_cast<float>(median);
      scaling.scale[first + c] = usable_scale(range, median);
    });
  }
  return scaling;
}

ClassMoments::ClassMoments(Index classes, Index columns)
    : columns_(columns),
      epochs_(classes),
      frames_(classes),
      means_(classes * columns),
      squares_(classes * columns) {}

void ClassMoments::add(const FeatureSource& features, const ClassLabels& labels) {
  ensure(std::ssize(features.layout().columns) == columns_, "features with the same columns");
  within_stages_ = features.layout().scales_within_stages;
  std::vector<double> sums;
  std::vector<double> sums_of_squares;
  for_labelled_stretches(features, labels, [&](int label, std::span<const float> values) {
    ensure(label >= 0 && label < std::ssize(epochs_), "a label among the classes");
    double* means = &means_[label * columns_];
    double* squares = &squares_[label * columns_];
    // Deviations are taken from the mean so far, or from the first frame, so that nothing cancels.
    if (frames_[label] == 0) std::copy_n(values.begin(), columns_, means);
    sums.assign(columns_, 0);
    sums_of_squares.assign(columns_, 0);
    const Index frames = std::ssize(values) / columns_;
    for (Index frame = 0; frame < frames; ++frame) {
      for (Index c = 0; c < columns_; ++c) {
        const double deviation = values[frame * columns_ + c] - means[c];
        sums[c] += deviation;
        sums_of_squares[c] += deviation * deviation;
      }
    }
    frames_[label] += frames;
    epochs_[label] += frames / features.layout().frames_per_epoch;
    for (Index c = 0; c < columns_; ++c) {
      const double shift = sums[c] / frames_[label];
      means[c] += shift;
      squares[c] += std::max(0.0, sums_of_squares[c] - sums[c] * shift);
    }
  });
}

Scaling ClassMoments::mixture(std::span<const double> weights) const {
  ensure(weights.size() == epochs_.size(), "a weight for each class");
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  ensure(total > 0, "a class with a weight");
  std::vector<Index> used;
  for (Index k = 0; k < std::ssize(weights); ++k) {
    if (weights[k] <= 0) continue;
    ensure(frames_[k] > 0, "an epoch of each weighted class");
    used.push_back(k);
  }
  Scaling scaling = identity_scaling(columns_);
  for (Index c = 0; c < columns_; ++c) {
    double centre = 0;
    for (const Index k : used) centre += weights[k] / total * means_[k * columns_ + c];
    double variance = 0;
    for (const Index k : used) {
      const double offset = within_stages_ ? 0 : means_[k * columns_ + c] - centre;
      variance += weights[k] / total * (squares_[k * columns_ + c] / frames_[k] + offset * offset);
    }
    scaling.centre[c] = static_cast<float>(centre);
    scaling.scale[c] = usable_scale(std::sqrt(variance), centre);
  }
  return scaling;
}

GainRatio gain_ratio(const FeatureLayout& layout, const Scaling& recording,
                     const Scaling& reference) {
  ensure(recording.centre.size() == layout.columns.size() &&
             reference.centre.size() == layout.columns.size(),
         "scalings that fit the layout");
  // The median over columns is taken, because a filter in the amplifier moves some of them a long
  // way.
  const auto gain_of = [&](FeatureColumn::Source source) {
    using enum FeatureColumn::Scale;
    std::vector<float> log_gains;
    for (std::size_t c = 0; c < layout.columns.size(); ++c) {
      const FeatureColumn& column = layout.columns[c];
      if (column.source != source) continue;
      const float shift = recording.centre[c] - reference.centre[c];
      if (column.scale == LogPower) log_gains.push_back(shift / 2);
      if (column.scale == LogAmplitude) log_gains.push_back(shift);
      if (column.scale == Linear) {
        log_gains.push_back(std::log(recording.scale[c]) - std::log(reference.scale[c]));
      }
    }
    return log_gains.empty() ? 1.0 : std::exp(quantile(log_gains, 0.5));
  };
  return {.eeg = gain_of(FeatureColumn::Source::Eeg), .emg = gain_of(FeatureColumn::Source::Emg)};
}

}  // namespace dormouse
