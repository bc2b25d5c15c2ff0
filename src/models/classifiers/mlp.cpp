// A perceptron with one hidden layer.
#include "models/classifiers/learner_classifier.h"
#include "models/classifiers/registry.h"

namespace dormouse {

ClassifierPtr make_mlp(ClassifierSetup& setup) {
  Settings& settings = setup.settings;
  classical::MlpSettings mlp;
  mlp.hidden = settings.integer("hidden", mlp.hidden, {.low = 1, .high = 1000});
  mlp.max_steps = settings.integer("max_steps", mlp.max_steps, {.low = 1, .high = 1e6});
  mlp.patience = settings.integer("patience", mlp.patience, {.low = 1, .high = 1e6});
  return classify_with(classical::multilayer_perceptron(mlp), setup);
}

}  // namespace dormouse
