// Linear discriminant analysis.
#include "models/classifiers/learner_classifier.h"
#include "models/classifiers/registry.h"

namespace dormouse {

ClassifierPtr make_lda(ClassifierSetup& setup) {
  return classify_with(classical::linear_discriminant(), setup);
}

}  // namespace dormouse
