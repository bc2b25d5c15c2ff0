// SS-ANN: Barger, Frye, Liu, Dan and Bouchard (2019), PLoS ONE 14(12): e0224642.
#include <algorithm>
#include <cmath>

#include "core/format.h"
#include "models/networks/architecture.h"
#include "models/networks/published.h"

namespace dormouse {

NetworkText ssann_text(Settings& settings) {
  // These flags stay out of a description that does not give them, so that stored checkpoints and
  // results still belong to it.
  const auto given_flag = [&](const char* key) {
    return settings.has(key) && settings.flag(key, false);
  };
  constexpr Index kPaperWindow = 13;  // epochs
  const bool causal = given_flag("causal");
  NetworkText text{fmt::format("window: {}", read_window(settings, kPaperWindow, causal))};
  const auto filters = settings.numbers("filters", {8, 16, 32}, {.low = 1, .high = 1024});
  if (filters.empty() || filters.size() > 8 ||
      std::ranges::any_of(filters, [](double count) { return count != std::floor(count); })) {
    settings.fail("filters", "must be from 1 to 8 whole numbers, one for each block");
  }
  const Index pools = settings.integer("pools", std::ssize(filters),
                                       {.low = 0, .high = static_cast<double>(filters.size())});
  text.keys +=
      fmt::format(", clip: {}, initialization: glorot", settings.number("clip", 4.5, kPositive));
  if (causal) text.keys += ", causal: true";
  if (settings.flag("eight_bit", false)) {
    text.keys += ", eight_bit: true";
    text.layers.emplace_back("offset");
  }
  if (given_flag("round_down")) text.keys += ", round_down: true";

  for (Index block = 0; block < std::ssize(filters); ++block) {
    text.layers.insert(
        text.layers.end(),
        {fmt::format("{{kind: convolution, filters: {}, kernel: [3, 3], padding: same}}",
                     filters[block]),
         "batch-norm", "relu"});
    // A short window runs out of rows to pool before the last block.
    if (block < pools) text.layers.emplace_back("{kind: max-pool, size: [2, 2], shrink: true}");
  }
  return text;
}

}  // namespace dormouse
