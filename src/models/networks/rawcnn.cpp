// The raw-EEG CNN: Grieger et al. (2021), Scientific Reports 11: 12245.
#include "core/format.h"
#include "models/networks/architecture.h"
#include "models/networks/published.h"

namespace dormouse {

NetworkText rawcnn_text(Settings& settings) {
  const Index window = read_window(settings, 3);
  const Index filters = settings.integer("filters", 96, {.low = 1, .high = 1024});
  const Index units = settings.integer("units", 80, {.low = 1, .high = 8192});
  const auto dropout_layer = [&](const char* key) {
    return fmt::format("{{kind: dropout, rate: {}}}",
                       settings.number(key, 0.2, {.low = 0, .high = 1, .below_high = true}));
  };
  const std::string dropout = dropout_layer("dropout");
  const std::string dense_dropout = dropout_layer("dense_dropout");
  // This key stays out of a description that does not give it, so that stored checkpoints still
  // belong to it.
  const std::string initialization =
      settings.has("initialization")
          ? settings.choice("initialization", {}, {"fan-in", "fan-out", "glorot"})
          : "fan-out";

  NetworkText text{fmt::format("window: {}, initialization: {}", window, initialization),
                   {"batch-norm"}};
  for (int block = 1; block <= 8; ++block) {
    const bool halves = block % 2 == 0;
    text.layers.insert(text.layers.end(),
                       {fmt::format("{{kind: convolution, filters: {}, kernel: 5{}}}", filters,
                                    halves ? ", stride: 2" : ""),
                        "relu", "batch-norm"});
    if (halves) text.layers.push_back(dropout);
  }
  text.layers.insert(
      text.layers.end(),
      {dense_dropout, fmt::format("{{kind: dense, units: {}}}", units), "relu", dense_dropout});
  return text;
}

}  // namespace dormouse
