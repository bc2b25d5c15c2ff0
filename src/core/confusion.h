#pragma once

#include <optional>
#include <vector>

#include "core/hypnogram.h"

namespace dormouse {

/// Counts of epochs: rows are the reference's stage, columns the other's.
struct Confusion {
  Stages stages;
  std::vector<Index> counts;  ///< stages x stages

  explicit Confusion(Stages all_stages = {});
  Index& at(Index reference, Index predicted) { return counts[reference * size() + predicted]; }
  Index at(Index reference, Index predicted) const {
    return counts[reference * size() + predicted];
  }
  Index size() const { return std::ssize(stages); }

  /// Skips epochs where either stage is not one of `stages`. The lengths must be equal.
  void add(const std::vector<Stage>& reference, const std::vector<Stage>& predicted);
  /// Adds the counts of `other`, which must have the same stages.
  Confusion& operator+=(const Confusion& other);
};

/// Holds the agreement on one stage. A ratio whose denominator is zero is unset, never NaN.
struct ClassMetrics {
  Stage stage;
  Index epochs = 0;  ///< in the reference
  std::optional<double> precision;
  std::optional<double> recall;
  std::optional<double> specificity;
  std::optional<double> f1;  ///< unset only for a stage that neither side has
  double true_fraction = 0;
  double predicted_fraction = 0;
};

struct Metrics {
  Index epochs = 0;
  double accuracy = 0;
  std::optional<double> kappa;  ///< Cohen's; unset when both sides have one and the same stage
  double macro_f1 = 0;          ///< over the stages that either side has
  double l1_bias = 0;           ///< summed differences between true and predicted fractions
  std::vector<ClassMetrics> classes;
};

Metrics metrics_of(const Confusion& confusion);

/// Counts the steps from one epoch's stage (row) to the next epoch's (column). A step to or from a
/// stage that is not in `stages` is skipped.
Confusion transitions_of(const std::vector<Stage>& sequence, const Stages& stages);

}  // namespace dormouse
