// The input of the raw-EEG network (Grieger et al. 2021): one channel, low-passed and resampled.

#include <algorithm>
#include <cmath>

#include <numeric>
#include "core/format.h"
#include "dsp/butterworth.h"
#include "dsp/resample.h"
#include "features/extractors/kinds.h"

namespace dormouse {
namespace {

struct RawSettings {
  double rate = 64;  ///< Hz
  double low_pass_hz = 25.6;
  int filter_order = 4;
  bool scales_each_epoch = false;
};

/// Gives an epoch a mean of 0 and an SD of 1, so that only the shape of its waves is left.
void scale_epoch(std::span<float> samples) {
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / samples.size();
  double squares = 0;
  for (const float sample : samples) squares += (sample - mean) * (sample - mean);
  const double factor = squares > 0 ? std::sqrt(samples.size() / squares) : 0;
  for (float& sample : samples) sample = static_cast<float>((sample - mean) * factor);
}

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
    using enum FeatureColumn::Scale;
    return {.frames_per_epoch = frames_,
            .columns = {{"EEG sample", FeatureColumn::Source::Eeg,
                         settings_.scales_each_epoch ? Ratio : Linear}},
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
    if (!settings_.scales_each_epoch) return;
    for (Index i = 0; i < count; ++i) scale_epoch(out.subspan(i * frames_, frames_));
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
  // This key stays out of a description that does not give it, so that stored calibrations and
  // checkpoints still belong to it.
  raw.scales_each_epoch =
      settings.has("scale_each_epoch") && settings.flag("scale_each_epoch", false);
  if (raw.low_pass_hz > raw.rate / 2) {
    settings.fail("low_pass_hz",
                  fmt::format("a low-pass at {:g} Hz would alias at a rate of {:g} Hz. Set "
                              "low_pass_hz to {:g} or less",
                              raw.low_pass_hz, raw.rate, raw.rate / 2));
  }
  return std::make_unique<Raw>(epoch_seconds, raw);
}

}  // namespace dormouse
