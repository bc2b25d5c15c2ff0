#pragma once

#include <string>

#include "classical/examples.h"
#include "core/random.h"

namespace dormouse::test {

/// Examples of Wake, NREM and REM, with columns named x0, x1 and so on.
inline classical::Examples examples_of(const Matrix& features, const ClassLabels& labels) {
  classical::Examples examples{
      .learner = "toy", .classes = {kWake, kNrem, kRem}, .features = features, .labels = labels};
  for (Index j = 0; j < features.columns; ++j) {
    examples.columns.push_back({"x" + std::to_string(j)});
  }
  return examples;
}

/// Three clouds of unit SD in six columns. Class c lies `distance` out in columns c and c + 3, and
/// REM is a fifth of the whole.
inline classical::Examples clouds(Index count, double distance, std::uint64_t seed) {
  Random random(seed);
  Matrix features(count, 6);
  ClassLabels labels;
  for (Index i = 0; i < count; ++i) {
    labels.push_back(static_cast<int>(i % 5 / 2));
    for (Index j = 0; j < features.columns; ++j) {
      features(i, j) = random.normal(j % 3 == labels[i] ? distance : 0);
    }
  }
  return examples_of(features, labels);
}

inline double accuracy(const Matrix& probabilities, const ClassLabels& labels) {
  double right = 0;
  for (Index i = 0; i < probabilities.rows; ++i) right += argmax(probabilities.row(i)) == labels[i];
  return right / probabilities.rows;
}

}  // namespace dormouse::test
