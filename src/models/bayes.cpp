// Gaussian naive Bayes.
#include "models/learner_classifier.h"
#include "models/registry.h"

namespace dormouse {

ClassifierPtr make_bayes(ClassifierSetup& setup) {
  return classify_with(classical::naive_bayes(), setup);
}

}  // namespace dormouse
