// The raw-EEG CNN: Grieger et al. (2021), Scientific Reports 11: 12245.
#include "models/classifiers/network_classifier.h"
#include "models/classifiers/registry.h"

namespace dormouse {

ClassifierPtr make_rawcnn(ClassifierSetup& setup) {
  Settings& settings = setup.settings;
  Architecture architecture;
  architecture.window.epochs = read_window(settings, 3);
  architecture.initialization = nn::Initialization::HeNormalFanOut;
  const Index filters = settings.integer("filters", 96, {.low = 1, .high = 1024});
  const Index units = settings.integer("units", 80, {.low = 1, .high = 8192});
  constexpr Range kRate{.low = 0, .high = 1, .below_high = true};
  const auto dropout = static_cast<float>(settings.number("dropout", 0.2, kRate));
  const auto dense_dropout = static_cast<float>(settings.number("dense_dropout", 0.2, kRate));

  architecture.hidden_layers = [=](nn::Shape /*input*/) {
    std::vector<nn::Layer> layers = {nn::batch_norm()};
    for (int block = 1; block <= 8; ++block) {
      const bool halves = block % 2 == 0;
      layers.insert(layers.end(), {nn::convolution(filters, {5, 1}, {halves ? 2 : 1, 1}),
                                   nn::relu(), nn::batch_norm()});
      if (halves) layers.push_back(nn::dropout(dropout));
    }
    layers.insert(layers.end(), {nn::dropout(dense_dropout), nn::dense(units), nn::relu(),
                                 nn::dropout(dense_dropout)});
    return layers;
  };
  return std::make_unique<NetworkClassifier>(setup, std::move(architecture));
}

}  // namespace dormouse
