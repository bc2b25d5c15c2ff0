// A reconstruction of SPINDLE (Miladinovic et al. 2019). The published layer sizes were not
// available; these meet the description in Barger et al. (2019) and its 6.8 million parameters.
#include "core/format.h"
#include "models/networks/architecture.h"
#include "models/networks/published.h"

namespace dormouse {

NetworkText spindle_text(Settings& settings) {
  NetworkText text{
      fmt::format("window: {}, ends: wrap, initialization: fan-in", read_window(settings, 5))};
  const Index filters = settings.integer("filters", 50, {.low = 1, .high = 1024});
  const Index units = settings.integer("units", 1000, {.low = 1, .high = 8192});
  const double dropout = settings.number("dropout", 0.5, {.low = 0, .high = 1, .below_high = true});
  text.layers = {"{kind: max-pool, size: [2, 3]}",
                 fmt::format("{{kind: convolution, filters: {}, kernel: [3, 3]}}", filters), "relu",
                 "{kind: max-pool, size: [2, 2]}"};
  for (int i = 0; i < 2; ++i) {
    text.layers.insert(text.layers.end(), {fmt::format("{{kind: dense, units: {}}}", units), "relu",
                                           fmt::format("{{kind: dropout, rate: {}}}", dropout)});
  }
  return text;
}

}  // namespace dormouse
