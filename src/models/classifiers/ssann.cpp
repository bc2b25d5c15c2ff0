// SS-ANN: Barger, Frye, Liu, Dan and Bouchard (2019), PLoS ONE 14(12): e0224642.
#include <algorithm>
#include <cmath>

#include "models/classifiers/network_classifier.h"
#include "models/classifiers/registry.h"

namespace dormouse {

ClassifierPtr make_ssann(ClassifierSetup& setup) {
  Settings& settings = setup.settings;
  Architecture architecture;
  // These flags stay out of a description that does not give them, so that stored checkpoints and
  // results still belong to it.
  const auto given_flag = [&](const char* key) {
    return settings.has(key) && settings.flag(key, false);
  };
  constexpr Index kPaperWindow = 13;  // epochs
  architecture.window.causal = given_flag("causal");
  // A window that ends at its epoch needs no middle, and may be even.
  architecture.window.epochs =
      architecture.window.causal ? settings.integer("window", kPaperWindow, {.low = 1, .high = 101})
                                 : read_window(settings, kPaperWindow);
  const auto filters = settings.numbers("filters", {8, 16, 32}, {.low = 1, .high = 1024});
  if (filters.empty() || filters.size() > 8 ||
      std::ranges::any_of(filters, [](double count) { return count != std::floor(count); })) {
    settings.fail("filters", "must be from 1 to 8 whole numbers, one for each block");
  }
  const Index pools = settings.integer("pools", std::ssize(filters),
                                       {.low = 0, .high = static_cast<double>(filters.size())});
  architecture.window.clip = static_cast<float>(settings.number("clip", 4.5, kPositive));
  const bool eight_bit = settings.flag("eight_bit", false);
  architecture.window.eight_bit = eight_bit;
  architecture.window.round_down = given_flag("round_down");
  if (architecture.window.round_down && !eight_bit)
    settings.fail("round_down", "needs `eight_bit: true`");

  architecture.hidden_layers = [=](nn::Shape size) {
    std::vector<nn::Layer> layers;
    if (eight_bit) layers.push_back({.kind = nn::Layer::Kind::Offset});
    for (Index block = 0; block < std::ssize(filters); ++block) {
      layers.push_back(nn::convolution(static_cast<Index>(filters[block]), {3, 3}, {}, {1, 1}));
      layers.push_back(nn::batch_norm());
      layers.push_back(nn::relu());
      if (block >= pools) continue;
      // A short window runs out of rows to pool before the last block.
      const nn::Extent pool{std::min<Index>(size.time, 2), std::min<Index>(size.width, 2)};
      layers.push_back(nn::max_pool(pool));
      size.time /= pool.time;
      size.width /= pool.width;
    }
    return layers;
  };
  return std::make_unique<NetworkClassifier>(setup, std::move(architecture));
}

}  // namespace dormouse
