#pragma once

#include <string>
#include <vector>

#include "core/matrix.h"
#include "core/stage.h"

namespace dormouse::classical {

struct ExampleColumn {
  std::string name;
  bool in_every_subspace = false;  ///< true for the EMG, which every ensemble member sees
};

/// What a supervised classifier learns from.
struct Examples {
  std::string learner;  ///< the name that starts each message
  Stages classes;
  std::vector<ExampleColumn> columns;

  Matrix features;  ///< examples x columns
  ClassLabels labels;
  /// An example of weight 2 counts as two, and one of weight 0 is left out. If empty, all weigh 1.
  std::vector<double> weights;

  Index count() const { return features.rows; }
  Index class_count() const { return std::ssize(classes); }
};

/// Features are logarithms or z-scores. A larger value is a fault, and would swamp a column's SD.
inline constexpr float kMaxFeature = 1e6;

/// Returns the summed weight of each class.
std::vector<double> class_totals(const Examples& examples);
/// Returns the weighted mean of each class, as classes x columns.
std::vector<double> class_means(const Examples& examples);

}  // namespace dormouse::classical
