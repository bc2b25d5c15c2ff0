// Linear discriminant analysis.
#include "models/learner_classifier.h"
#include "models/registry.h"

namespace dormouse {

ClassifierPtr make_lda(ClassifierSetup& setup) {
  return classify_with(classical::linear_discriminant(), setup);
}

}  // namespace dormouse
