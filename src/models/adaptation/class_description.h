#pragma once

#include <optional>
#include <string>
#include <vector>

#include "classical/hmm/shifted_hmm.h"
#include "features/scaling.h"
#include "models/adaptation/animal.h"
#include "storage/store.h"

namespace dormouse {

/// What the classes look like about an animal's mixture centre. With it, that centre and the scale
/// can be found for a new animal with no labels.
class ClassDescription {
 public:
  struct Estimate {
    Scaling scaling;
    /// Why it may be wrong, to complete "auto cannot be sure, as"; empty when it is sound.
    std::string doubt;
    bool misfit = false;  ///< the description does not suit the animal, or its labels
  };

  /// From the training recordings and their `epoch_summaries`, each mixture z-scored. Unset when no
  /// summary varies.
  static std::optional<ClassDescription> learn(const std::vector<LabelledFeatures>& recordings,
                                               const std::vector<Scaling>& scalings,
                                               const std::vector<LabelledFeatures>& summaries,
                                               const std::vector<Scaling>& summary_scalings,
                                               Index class_count);

  /// For the recordings of one animal, which may have any number of labels.
  Estimate estimate(const std::vector<LabelledFeatures>& recordings,
                    const std::vector<double>& weights) const;

  void save(Store& store) const;
  static ClassDescription load(const Store& store, Index columns, Index class_count);

 private:
  /// All recordings' summaries in a row, with each label as a state.
  classical::Series series_of(const std::vector<LabelledFeatures>& summaries,
                              ClassLabels& states) const;
  Scaling mixture_of(const ClassMoments& found, const FeatureLayout& layout,
                     const std::vector<double>& weights, double emg_stretch) const;

  std::vector<Index> classes_;          ///< those with training epochs; each is a state of `hmm_`
  std::vector<Index> summary_columns_;  ///< those that vary
  classical::ShiftedHmm hmm_;
  /// States x columns, of the standardized features.
  std::vector<double> means_;
  std::vector<double> spreads_;
  std::vector<double> usual_scale_;  ///< the training recordings' mean scale of each column
};

}  // namespace dormouse
