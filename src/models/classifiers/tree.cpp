// A decision tree, alone and as bagged and random-subspace ensembles.
#include "models/classifiers/learner_classifier.h"
#include "models/classifiers/registry.h"

namespace dormouse {
namespace {

ClassifierPtr make_trees(classical::TreeSettings trees, ClassifierSetup& setup) {
  trees.min_split = setup.settings.integer("min_split", trees.min_split, {.low = 2, .high = 1e9});
  return classify_with(classical::decision_trees(trees), setup);
}

}  // namespace

ClassifierPtr make_tree(ClassifierSetup& setup) { return make_trees({}, setup); }

ClassifierPtr make_tree_bag(ClassifierSetup& setup) {
  return make_trees({.subspaces = {.members = read_members(setup.settings)}, .bootstrap = true},
                    setup);
}

ClassifierPtr make_tree_subspace(ClassifierSetup& setup) {
  return make_trees({.subspaces = read_subspaces(setup.settings)}, setup);
}

}  // namespace dormouse
