#include "classical/examples.h"

namespace dormouse::classical {

std::vector<double> class_totals(const Examples& examples) {
  std::vector<double> totals(examples.class_count());
  for (Index i = 0; i < examples.count(); ++i) totals[examples.labels[i]] += examples.weights[i];
  return totals;
}

std::vector<double> class_means(const Examples& examples) {
  const Index columns = examples.features.columns;
  const std::vector<double> totals = class_totals(examples);
  std::vector<double> means(examples.class_count() * columns);
  for (Index i = 0; i < examples.count(); ++i) {
    const int label = examples.labels[i];
    const double share = examples.weights[i] / totals[label];
    for (Index j = 0; j < columns; ++j) {
      means[label * columns + j] += share * examples.features(i, j);
    }
  }
  return means;
}

}  // namespace dormouse::classical
