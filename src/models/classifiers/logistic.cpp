// Multinomial logistic regression.
#include "models/classifiers/learner_classifier.h"
#include "models/classifiers/registry.h"

namespace dormouse {

ClassifierPtr make_logistic(ClassifierSetup& setup) {
  return classify_with(classical::logistic_regression(read_cost(setup.settings)), setup);
}

}  // namespace dormouse
