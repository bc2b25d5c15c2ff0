// Gaussian naive Bayes.
#include "models/classifiers/learner_classifier.h"
#include "models/classifiers/registry.h"

namespace dormouse {

ClassifierPtr make_bayes(ClassifierSetup& setup) {
  return classify_with(classical::naive_bayes(), setup);
}

}  // namespace dormouse
