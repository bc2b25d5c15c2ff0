// Nearest neighbours, alone and as a random-subspace ensemble.
#include "models/classifiers/learner_classifier.h"
#include "models/classifiers/registry.h"

namespace dormouse {
namespace {

Index read_k(Settings& settings) { return settings.integer("k", 1, {.low = 1, .high = 1000}); }

}  // namespace

ClassifierPtr make_knn(ClassifierSetup& setup) {
  return classify_with(classical::nearest_neighbours(read_k(setup.settings)), setup);
}

ClassifierPtr make_knn_subspace(ClassifierSetup& setup) {
  const Index k = read_k(setup.settings);
  return classify_with(classical::nearest_neighbours(k, read_subspaces(setup.settings)), setup);
}

}  // namespace dormouse
