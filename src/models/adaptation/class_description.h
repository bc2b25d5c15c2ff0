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
    /// Says why the estimate may be wrong, in words that complete "auto cannot be sure, as". It is
    /// empty when there is no doubt.
    std::string doubt;
    bool misfit = false;  ///< The description does not suit the animal, or its labels.
  };

  /// Learns the description from the training recordings and their `epoch_summaries`, each with its
  /// mixture scaling. Returns nothing when no summary varies.
  static std::optional<ClassDescription> learn(const std::vector<LabelledFeatures>& recordings,
                                               const std::vector<Scaling>& scalings,
                                               const std::vector<LabelledFeatures>& summaries,
                                               const std::vector<Scaling>& summary_scalings,
                                               Index class_count);

  /// Finds the centre and scale of one animal from its recordings, with any number of labels.
  Estimate estimate(const std::vector<LabelledFeatures>& recordings,
                    const std::vector<double>& weights) const;

  void save(Store& store) const;
  static ClassDescription load(const Store& store, Index columns, Index class_count);

 private:
  /// Joins the recordings' summaries end to end, and appends each label to `states` as a state.
  classical::Series series_of(const std::vector<LabelledFeatures>& summaries,
                              ClassLabels& states) const;
  Scaling mixture_of(const ClassMoments& found, const FeatureLayout& layout,
                     const std::vector<double>& weights, double emg_stretch) const;

  std::vector<Index> classes_;          ///< Each class with training epochs is a state of `hmm_`.
  std::vector<Index> summary_columns_;  ///< Only the summaries that vary are used.
  classical::ShiftedHmm hmm_;
  /// These hold the mean and SD of the standardized features in each state, as states x columns.
  std::vector<double> means_;
  std::vector<double> spreads_;
  std::vector<double> usual_scale_;  ///< the training recordings' mean scale of each column
};

}  // namespace dormouse
