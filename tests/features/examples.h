#pragma once

#include "dsp/scipy_values.h"
#include "features/observations.h"

namespace dormouse::test {

inline ExtractorPtr extractor_from(const std::string& yaml, double epoch_seconds) {
  const Settings settings(parse_yaml(yaml, {.source = "model.yaml"}));
  auto extractor = make_extractor(settings, epoch_seconds);
  settings.finish();
  return extractor;
}

/// With the default arguments, the recording of scipy_values.py.
inline Recording noise_recording(double rate = 200, double seconds = 41) {
  return {.name = "noise.edf",
          .eeg = noise(rate, seconds, 0),
          .second_eeg = noise(rate, seconds, 1),
          .emg = noise(rate, seconds, 2)};
}

/// `channel` with one value from `from` to `to` seconds.
inline ChannelPtr overwritten(const ChannelPtr& channel, double from, double to, float value) {
  std::vector<float> samples = read_all(*channel);
  const double rate = channel->info().rate;
  std::fill(samples.begin() + std::lround(from * rate), samples.begin() + std::lround(to * rate),
            value);
  return memory_channel(channel->info(), std::move(samples));
}

}  // namespace dormouse::test
