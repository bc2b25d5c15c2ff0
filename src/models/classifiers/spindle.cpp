// A reconstruction of SPINDLE (Miladinovic et al. 2019). The published layer sizes were not
// available; these meet the description in Barger et al. (2019) and its 6.8 million parameters.
#include "models/classifiers/network_classifier.h"
#include "models/classifiers/registry.h"

namespace dormouse {

ClassifierPtr make_spindle(ClassifierSetup& setup) {
  Settings& settings = setup.settings;
  Architecture architecture;
  architecture.window = {.epochs = read_window(settings, 5), .ends = WindowSpec::Ends::Wrap};
  architecture.initialization = nn::Initialization::FanInUniform;
  const Index filters = settings.integer("filters", 50, {.low = 1, .high = 1024});
  const Index units = settings.integer("units", 1000, {.low = 1, .high = 8192});
  const auto dropout = static_cast<float>(
      settings.number("dropout", 0.5, {.low = 0, .high = 1, .below_high = true}));

  architecture.hidden_layers = [=](nn::Shape /*input*/) {
    std::vector<nn::Layer> layers = {nn::max_pool({.time = 2, .width = 3}),
                                     nn::convolution(filters, {3, 3}), nn::relu(),
                                     nn::max_pool({2, 2})};
    for (int i = 0; i < 2; ++i) {
      layers.insert(layers.end(), {nn::dense(units), nn::relu(), nn::dropout(dropout)});
    }
    return layers;
  };
  return std::make_unique<NetworkClassifier>(setup, std::move(architecture));
}

}  // namespace dormouse
