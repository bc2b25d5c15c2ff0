#pragma once

#include <span>
#include <vector>

#include "core/stage.h"
#include "features/feature_source.h"

namespace dormouse {

/// A standardization, per column: z = (x - centre) / scale. Every scale is positive; a constant
/// column gets 1. Faulty epochs take no part in any of the estimates below.
struct Scaling {
  std::vector<float> centre;
  std::vector<float> scale;

  bool operator==(const Scaling&) const = default;
};

Scaling identity_scaling(Index columns);
/// Takes each column's mean as its centre, and its SD (with divisor n) as its scale.
Scaling standard_scaling(const FeatureSource& features);
/// Takes each column's median and inter-quartile range, interpolated as NumPy does.
Scaling robust_scaling(const FeatureSource& features);

/// Means and variances by class, which may be pooled over recordings of one animal.
class ClassMoments {
 public:
  ClassMoments(Index classes, Index columns);

  /// Adds the labelled epochs of a recording. `labels` has an entry per epoch. Only labelled
  /// stretches are read.
  void add(const FeatureSource& features, const ClassLabels& labels);
  /// Counts the usable labelled epochs of each class.
  const std::vector<Index>& epochs() const { return epochs_; }
  /// Returns the centre and scale for mixture z-scoring with fixed class weights that sum to 1.
  /// Each class with a weight above zero needs an epoch.
  Scaling mixture(std::span<const double> weights) const;

 private:
  Index columns_;
  bool within_stages_ = false;  ///< This follows the layout of the features that were added.
  std::vector<Index> epochs_;
  std::vector<Index> frames_;
  std::vector<double> means_;    ///< classes x columns
  std::vector<double> squares_;  ///< summed squared deviations, classes x columns
};

/// Standardizes `values` (frames x columns) in place.
void apply_scaling(const Scaling& scaling, std::span<float> values);

/// Makes a view that standardizes when read. A faulty epoch takes the values of the nearest usable
/// one, so that it cannot upset the windows of its neighbours.
FeaturesPtr standardized(FeaturesPtr features, Scaling scaling);

/// How many times larger a recording's signals are than a reference, from the mean and SD (or the
/// mixture centre and scale) of each. The ratio is 1 for a channel that the features say nothing
/// about.
struct GainRatio {
  double eeg = 1;
  double emg = 1;
};
GainRatio gain_ratio(const FeatureLayout& layout, const Scaling& recording,
                     const Scaling& reference);

}  // namespace dormouse
