#include "studies/results/tally.h"

#include "core/error.h"

namespace dormouse {

void Tally::add(std::vector<Stage> reference, const Hypnogram& prediction) {
  ensure(reference.size() == prediction.stages.size(), "a prediction for each epoch");
  std::vector<Stage> predicted = prediction.stages;
  for (std::size_t i = 0; i < reference.size(); ++i) {
    if (reference[i] == kUnscored) {
      predicted[i] = kUnscored;
    } else if (predicted[i] == kUnscored) {
      reference[i] = kUnscored;
      ++unscored_epochs;
    } else {
      calibration_error.add(prediction.confidence.at(i), predicted[i] == reference[i]);
    }
  }
  confusion.add(reference, predicted);
  true_transitions += transitions_of(reference, confusion.stages);
  predicted_transitions += transitions_of(predicted, confusion.stages);
}

void Tally::add_errors(const std::vector<Stage>& reference, const std::vector<Stage>& predicted,
                       const std::vector<Stage>& second) {
  for (std::size_t c = 0; c < boundaries.size(); ++c) {
    const BoundaryErrors errors = boundary_errors(reference, predicted, confusion.stages[c]);
    boundaries[c].at += errors.at;
    boundaries[c].away += errors.away;
  }
  if (!second.empty()) shared += shared_errors(reference, predicted, second);
}

Tally& Tally::operator+=(const Tally& other) {
  confusion += other.confusion;
  true_transitions += other.true_transitions;
  predicted_transitions += other.predicted_transitions;
  calibration_error += other.calibration_error;
  for (std::size_t c = 0; c < boundaries.size(); ++c) {
    boundaries[c].at += other.boundaries[c].at;
    boundaries[c].away += other.boundaries[c].away;
  }
  shared += other.shared;
  unscored_epochs += other.unscored_epochs;
  return *this;
}

}  // namespace dormouse
