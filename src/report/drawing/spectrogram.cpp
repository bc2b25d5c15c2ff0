#include <numbers>

#include "features/extractor.h"
#include "report/drawing/hypnogram_plot.h"

namespace dormouse {

Spectrogram spectrogram_of(const Recording& recording, double epoch_seconds, Index first,
                           Index count) {
  // The extractor's first columns are natural logs of power, in even steps from 0 to 20 Hz.
  constexpr Index kBins = 101;
  constexpr float kDecibelsPerLog = 10 / std::numbers::ln10_v<float>;
  const ExtractorPtr extractor = make_extractor(
      Settings(parse_yaml("{kind: multitaper, emg: false}", {.source = "the report"})),
      epoch_seconds);
  const Recording working = extractor->prepare(recording);
  Matrix features(count, extractor->layout(working).values_per_epoch());
  extractor->compute(working, first, features.values);

  Spectrogram spectrogram{Matrix(kBins, count), 20};
  for (Index epoch = 0; epoch < count; ++epoch) {
    for (Index bin = 0; bin < kBins; ++bin) {
      spectrogram.decibels(kBins - 1 - bin, epoch) = kDecibelsPerLog * features(epoch, bin);
    }
  }
  return spectrogram;
}

}  // namespace dormouse
