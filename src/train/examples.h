#pragma once

#include <vector>

#include "core/stage.h"
#include "features/observations.h"
#include "features/scaling.h"

namespace dormouse {

/// One recording as a classifier learns from it. No epoch has a label in both sets, and no faulty
/// epoch has one in either.
struct TrainingRecording {
  ObservationsPtr observations;  ///< for the working signal, which augmentation changes
  Scaling scaling;               ///< of the unaugmented features
  FeaturesPtr features;          ///< standardized with `scaling`
  ClassLabels training;
  ClassLabels validation;
};

struct TrainingSet {
  Stages classes;
  ExtractorPtr extractor;
  std::vector<TrainingRecording> recordings;
};

}  // namespace dormouse
