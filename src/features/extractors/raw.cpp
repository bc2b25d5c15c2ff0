// The input of the raw-EEG network (Grieger et al. 2021): one channel, low-passed and resampled.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dsp/butterworth.h"
#include "dsp/resample.h"
#include "features/extractors/kinds.h"

namespace dormouse {
namespace {

struct RawSettings {
  double rate = 64;  ///< Hz
  double low_pass_hz = 25.6;
  int filter_order = 4;
};

class Raw final : public FeatureExtractor {
 public:
  Raw(double seconds, const RawSettings& settings)
      : FeatureExtractor(seconds),
        settings_(settings),
        frames_(std::max<Index>(1, std::llround(seconds * settings.rate))) {}

  bool needs_emg() const override { return false; }
  bool sees_sign() const override { return true; }
  /// An epoch that is no whole number of samples long may end on its neighbour's first.
  double margin_seconds() const override { return 1 / settings_.rate; }

  Recording prepare(const Recording& recording) const override {
    // The cut-off must lie strictly below half the rate.
    constexpr double kRateMarginHz = 0.1;
    Recording working =
        needed_channels(recording, {.eeg = 2 * settings_.low_pass_hz + kRateMarginHz});
    const Sections low_pass = butterworth_low_pass(
        settings_.filter_order, settings_.low_pass_hz / working.eeg->info().rate);
    working.eeg =
        resampled(zero_phase_filtered(working.eeg, low_pass), settings_.rate, Resampling::Linear);
    return working;
  }

  FeatureLayout layout(const Recording& /*working*/) const override {
    return {.frames_per_epoch = frames_,
            .columns = {{"EEG sample", FeatureColumn::Source::Eeg, FeatureColumn::Scale::Linear}},
            .image_columns = {0}};
  }

  void compute(const Recording& working, Index first, std::span<float> out) const override {
    const auto start = [&](Index i) {
      return epoch_start(first + i, epoch_seconds(), settings_.rate);
    };
    const Index count = std::ssize(out) / frames_;
    // Epochs that follow one another sample for sample, as they usually all do, share a read.
    for (Index begin = 0, end = 0; begin < count; begin = end) {
      while (end < count && start(end) - start(begin) == (end - begin) * frames_) ++end;
      read_padded(*working.eeg, start(begin), out.subspan(begin * frames_, (end - begin) * frames_),
                  Edge::Hold);
    }
  }

 private:
  RawSettings settings_;
  Index frames_;
};

}  // namespace

std::unique_ptr<FeatureExtractor> make_raw(Settings& settings, double epoch_seconds) {
  RawSettings raw;
  raw.rate = settings.number("rate", raw.rate, {.low = 8, .high = 4096});
  raw.low_pass_hz = settings.number("low_pass_hz", raw.low_pass_hz, {.low = 1});
  raw.filter_order =
      static_cast<int>(settings.integer("filter_order", raw.filter_order, {.low = 1, .high = 12}));
  if (raw.low_pass_hz > raw.rate / 2) {
    settings.fail("low_pass_hz",
                  fmt::format("a low-pass at {:g} Hz would alias at a rate of {:g} Hz. Set "
                              "low_pass_hz to {:g} or less",
                              raw.low_pass_hz, raw.rate, raw.rate / 2));
  }
  return std::make_unique<Raw>(epoch_seconds, raw);
}

}  // namespace dormouse
