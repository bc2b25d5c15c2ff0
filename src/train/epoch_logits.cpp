// This is kept apart from the training engine, so that scoring links none of that.
#include "nn/forward.h"
#include "train/engine.h"

namespace dormouse {

Matrix epoch_logits(const nn::Network& network, const WindowSpec& window,
                    const FeatureSource& standardized, Index first, Index count) {
  return nn::forward(network, count, standardized.layout().frames_per_epoch,
                     [&](Index offset, Index windows, std::span<float> strip) {
                       read_windows(standardized, window, first + offset, windows, strip);
                     });
}

}  // namespace dormouse
