// Linear support-vector machines, one for each stage against the rest.
#include "models/classifiers/learner_classifier.h"
#include "models/classifiers/registry.h"

namespace dormouse {

ClassifierPtr make_svm(ClassifierSetup& setup) {
  return classify_with(classical::linear_svm(read_cost(setup.settings)), setup);
}

}  // namespace dormouse
