#include "review/signal_views.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/order_statistics.h"
#include "dsp/butterworth.h"
#include "dsp/kernels.h"
#include "dsp/tapers.h"
#include "features/quality/faults.h"

namespace dormouse::review {
namespace {

constexpr double kWindowSeconds = 1 / SignalViews::kBinHz;
constexpr double kMaxShownHz = 20;
constexpr double kEmgCutoffHz = 20;
/// A channel with fewer samples a second cannot show theta, and so is not an EEG.
constexpr double kMinEegRate = 16;
constexpr Index kMaxWindows = 8;  ///< in one column of a tile
/// A column at this level spans 2^24 epochs, which is more than any recording has.
constexpr Index kMaxLevel = 24;
/// A trace is thinned to this many values a second, as a screen shows no more.
constexpr double kMaxTraceRate = 1024;
/// The plots' scales come from this many windows, spread over the recording.
constexpr Index kScaleEpochs = 256;

PowerSpectrum spectrum_for(const Recording& recording) {
  const ChannelInfo& eeg = recording.eeg->info();
  if (eeg.rate < kMinEegRate) {
    refuse("{}: '{}' has {:g} samples a second, too few for an EEG. Check --eeg and --rate",
           recording.name, eeg.name, eeg.rate);
  }
  return {dpss_tapers(std::llround(kWindowSeconds * eeg.rate), 2.5, 4), 2 / eeg.rate,
          PowerSpectrum::Mean::Remove};
}

/// High-passes the EMG. A channel that is too slow to filter holds an envelope already.
ChannelPtr muscle_band(const ChannelPtr& emg) {
  // A cutoff nearer to half the sampling rate would leave almost no band to pass.
  constexpr double kMaxRelativeCutoff = 0.4;
  const double cutoff = kEmgCutoffHz / emg->info().rate;
  if (cutoff > kMaxRelativeCutoff) return emg;
  return zero_phase_filtered(without_missing_values(emg), butterworth_high_pass(2, cutoff));
}

/// Reads `length` samples around a time, moving the window inward at the ends of the recording.
std::vector<float> window_at(const Channel& channel, double centre_seconds, Index length) {
  const Index centred = std::llround(centre_seconds * channel.info().rate - length / 2.0);
  const Index first = std::max<Index>(0, std::min(centred, channel.info().samples - length));
  std::vector<float> samples(length);
  read_padded(channel, first, samples, Edge::Hold);
  return samples;
}

Index samples_in(double seconds, const Channel& channel) {
  return std::max<Index>(1, std::llround(seconds * channel.info().rate));
}

/// Takes a quantile of the finite values, or gives NaN when there are none.
float finite_quantile(std::vector<float> values, double share) {
  std::erase_if(values, [](float value) { return !std::isfinite(value); });
  return values.empty() ? NAN : static_cast<float>(quantile(values, share));
}

Extent extent_of(const std::vector<float>& decibels, double tail, float below, float above) {
  const Extent extent{finite_quantile(decibels, tail) - below,
                      finite_quantile(decibels, 1 - tail) + above};
  return std::isnan(extent.low) ? Extent() : extent;
}

float deflection(const std::vector<float>& samples) {
  const float mean = std::reduce(samples.begin(), samples.end()) / std::ssize(samples);
  const auto [low, high] = std::ranges::minmax(samples);
  return high > low ? std::max(high - mean, mean - low) : NAN;
}

}  // namespace

SignalViews::SignalViews(const Recording& recording, double epoch_seconds)
    : epoch_seconds_(epoch_seconds),
      epochs_(recording.epochs(epoch_seconds)),
      channels_{recording.eeg, recording.second_eeg, recording.emg},
      emg_(recording.emg ? muscle_band(recording.emg) : nullptr),
      spectrum_(spectrum_for(recording)),
      bins_(std::min<Index>(std::llround(kMaxShownHz / kBinHz), spectrum_.length() / 2 - 1)) {
  std::erase(channels_, nullptr);
  std::iota(bins_.begin(), bins_.end(), 1);
}

void SignalViews::measure(double centre_seconds, std::span<float> out) const {
  spectrum_.compute(window_at(*channels_[0], centre_seconds, spectrum_.length()), bins_,
                    out.first(bins()));
  out.back() = NAN;
  if (emg_) {
    const Index length = samples_in(std::min(epoch_seconds_, kWindowSeconds), *emg_);
    out.back() = kernels::sum_of_squares(window_at(*emg_, centre_seconds, length)) / length;
  }
  for (float& power : out) power = 10 * std::log10(power);
}

void SignalViews::summarize(Index first_epoch, Index count, std::span<float> out) const {
  const double seconds = count * epoch_seconds_;
  const auto fitting = static_cast<Index>(std::ceil(seconds / kWindowSeconds));
  const Index windows = std::min(std::max(count, fitting), kMaxWindows);
  std::vector<float> measured(out.size());
  std::vector<int> counts(out.size());
  std::ranges::fill(out, 0.0F);
  for (Index window = 0; window < windows; ++window) {
    measure(first_epoch * epoch_seconds_ + (window + 0.5) * seconds / windows, measured);
    for (std::size_t i = 0; i < out.size(); ++i) {
      if (!std::isfinite(measured[i])) continue;
      out[i] += measured[i];
      ++counts[i];
    }
  }
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = counts[i] > 0 ? out[i] / counts[i] : NAN;
}

Matrix SignalViews::tile(Index level, Index index) const {
  if (level < 0 || level > kMaxLevel || index < 0 ||
      index > (epochs_ - 1) / (kTileColumns << level)) {
    refuse("the recording has no tile {} at level {}", index, level);
  }
  const Index span = Index{1} << level;
  Matrix tile(kTileColumns, bins() + 1, NAN);
  for (Index column = 0; column < kTileColumns; ++column) {
    const Index first = (index * kTileColumns + column) * span;
    if (first < epochs_) summarize(first, std::min(span, epochs_ - first), tile.row(column));
  }
  return tile;
}

std::vector<float> SignalViews::trace(Index channel, Index block) const {
  if (channel < 0 || channel >= std::ssize(channels_) || block < 0 ||
      block > (epochs_ - 1) / kBlockEpochs) {
    refuse("the recording has no block {} of channel {}", block, channel);
  }
  const ChannelInfo& info = channels_[channel]->info();
  const Index first = epoch_start(block * kBlockEpochs, epoch_seconds_, info.rate);
  const Index count = epoch_start((block + 1) * kBlockEpochs, epoch_seconds_, info.rate) - first;
  std::vector<float> samples(count, NAN);
  const Index present = std::min(count, info.samples - first);
  if (present > 0) channels_[channel]->read(first, std::span(samples).first(present));
  if (info.rate <= kMaxTraceRate) return samples;

  const Index pairs = std::llround(kBlockEpochs * epoch_seconds_ * kMaxTraceRate / 2);
  std::vector<float> extremes;
  for (Index pair = 0; pair < pairs; ++pair) {
    const auto [low, high] = std::minmax_element(samples.begin() + pair * count / pairs,
                                                 samples.begin() + (pair + 1) * count / pairs);
    extremes.insert(extremes.end(), {*std::min(low, high), *std::max(low, high)});  // in time order
  }
  return extremes;
}

Scales SignalViews::scales() const {
  const Index count = std::min(epochs_, kScaleEpochs);
  std::vector<float> measured(bins() + 1);
  std::vector<float> eeg;
  std::vector<float> emg;
  std::vector<std::vector<float>> deflections(channels_.size());
  for (Index i = 0; i < count; ++i) {
    const double centre = (i + 0.5) * epochs_ * epoch_seconds_ / count;
    measure(centre, measured);
    eeg.insert(eeg.end(), measured.begin(), measured.end() - 1);
    emg.push_back(measured.back());
    for (std::size_t c = 0; c < channels_.size(); ++c) {
      const Channel& channel = *channels_[c];
      deflections[c].push_back(
          deflection(window_at(channel, centre, samples_in(kWindowSeconds, channel))));
    }
  }
  // Each scale leaves out the extreme 2 or 3% at either end, and then adds a margin in dB.
  Scales scales{extent_of(eeg, 0.03, 0, 2), extent_of(emg, 0.02, 3, 4)};
  for (const auto& channel : deflections) {
    const float typical = finite_quantile(channel, 0.9);
    scales.amplitudes.push_back(typical > 0 ? typical : 1);
  }
  return scales;
}

}  // namespace dormouse::review
