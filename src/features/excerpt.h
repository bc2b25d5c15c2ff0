#pragma once

#include <vector>

#include "core/hypnogram.h"
#include "features/observations.h"

namespace dormouse {

/// Joins some stretches of a recording end to end, for scoring. The result reads the features of
/// the whole, and computes none.
ObservationsPtr excerpt_of(ObservationsPtr whole, std::vector<Bout> stretches);

/// Joins some stretches of a list that has one value for each epoch.
template <typename Value>
std::vector<Value> excerpt_of(const std::vector<Value>& whole, const std::vector<Bout>& stretches) {
  std::vector<Value> values;
  for (const Bout& stretch : stretches) {
    values.insert(values.end(), whole.begin() + stretch.first, whole.begin() + stretch.end());
  }
  return values;
}

}  // namespace dormouse
