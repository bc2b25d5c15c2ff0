#include "models/classifiers/classifier.h"

namespace dormouse {

EpochClassifier Classifier::for_live(const FeatureSource& /*past*/, const std::string& name,
                                     const std::vector<LabelledFeatures>& /*animal*/) const {
  return [this, name](const FeaturesPtr& recent, Index epoch) {
    const Prediction all = predict(*recent, name);
    Prediction one;
    one.probabilities.append_row(all.probabilities.row(epoch));
    if (!all.labels.empty()) one.labels = {all.labels[epoch]};
    return one;
  };
}

}  // namespace dormouse
