// The features of AccuSleePy, the Python successor of AccuSleep. As in multitaper.cpp they are a
// log spectrum of the EEG and the log RMS of the band-passed EMG, but nearly every step differs:
// the signal keeps its rate, and the tapers, the bins, the ends and the filter are others.

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/format.h"
#include "core/once.h"
#include "dsp/butterworth.h"
#include "dsp/kernels.h"
#include "dsp/resample.h"
#include "dsp/scratch.h"
#include "dsp/spectrum.h"
#include "dsp/tapers.h"
#include "features/extractors/kinds.h"

namespace dormouse {
namespace accusleepy {
namespace {

constexpr double kShortWindowSeconds = 5;  ///< A shorter epoch gets a window of this length.
constexpr double kStepsPerHertz = 5;
constexpr double kCoarseFromHertz = 20;  ///< From here on, every second step is left out.
constexpr double kTopHertz = 50;         ///< The spectrum and the EMG's band both end here.
constexpr double kEmgFromHertz = 20;
constexpr int kEmgFilterOrder = 8;
constexpr double kTimeHalfBandwidth = 2;
constexpr Index kTaperCount = 3;
constexpr Index kSpectrumColumns = 176;  ///< The EMG's column follows them.
constexpr Index kImageRows = 185;
constexpr float kMinPower = 1e-30F;  ///< This is far below a real signal, even in volts.

/// Shows a channel with another rate and length, which its samples only nearly have.
class RetimedChannel final : public Channel {
 public:
  RetimedChannel(ChannelInfo info, ChannelPtr source)
      : Channel(std::move(info)), source_(std::move(source)) {}

  void read(Index first, std::span<float> out) const override {
    read_padded(*source_, first, out, Edge::Hold);
  }

 private:
  ChannelPtr source_;
};

/// Interpolates linearly, from the first sample to the last, until an epoch is a whole number of
/// samples. A channel for which that is nearly so already is left as it is.
ChannelPtr with_whole_epochs(const ChannelPtr& channel, double epoch_seconds) {
  constexpr double kWholeTolerance = 1e-5;  // relative, as in AccuSleePy
  const ChannelInfo& given = channel->info();
  const double whole = std::nearbyint(given.rate * epoch_seconds);
  const double ratio = whole / (given.rate * epoch_seconds);
  ChannelInfo info = given;
  info.rate = whole / epoch_seconds;
  info.samples = std::llround(given.samples * ratio);
  if (std::abs(ratio - 1) <= kWholeTolerance || std::min(info.samples, given.samples) < 2) {
    return channel;
  }
  const double end_to_end_rate = given.rate * (info.samples - 1) / (given.samples - 1);
  return std::make_shared<RetimedChannel>(info,
                                          resampled(channel, end_to_end_rate, Resampling::Linear));
}

/// The sizes of the spectrum at one sampling rate, in samples, and the bins that are kept of it.
struct Framing {
  Index window;
  Index padding;    ///< A window starts this long before its epoch.
  Index transform;  ///< Zeros fill a window up to this power of two.
  std::vector<int> bins;

  Framing(double rate, double epoch_seconds) {
    const double seconds = std::max(kShortWindowSeconds, epoch_seconds);
    window = std::llrint(rate * seconds);  // Halves go to the even number, as in Python.
    padding = std::llrint(rate * (seconds - epoch_seconds) / 2);
    transform = static_cast<Index>(std::bit_ceil(static_cast<std::size_t>(window)));
    // Each step takes its nearest bin, and the bin's own frequency decides on which side of a limit
    // it falls. So there are 175 or 176 bins, by the rate.
    for (Index step = 0;;) {
      const Index bin = std::llround(step / kStepsPerHertz * transform / rate);
      const double hertz = bin * rate / transform;
      if (hertz >= kTopHertz) break;
      bins.push_back(static_cast<int>(bin));
      step += hertz < kCoarseFromHertz ? 1 : 2;
    }
  }
};

class Extractor final : public FeatureExtractor {
 public:
  using FeatureExtractor::FeatureExtractor;

  bool needs_emg() const override { return true; }
  double margin_seconds() const override {
    constexpr double kRoundingSeconds = 0.02;  // two samples at the lowest rate
    return std::max(0.0, kShortWindowSeconds - epoch_seconds()) / 2 + kRoundingSeconds;
  }

  Recording prepare(const Recording& recording) const override {
    // The top frequency must stay below half the rate when an epoch is rounded to whole samples.
    const double min_rate = 2 * kTopHertz + 1 / epoch_seconds();
    Recording working = map_channels(
        needed_channels(recording, {.eeg = min_rate, .emg = min_rate}),
        [&](const ChannelPtr& channel) { return with_whole_epochs(channel, epoch_seconds()); });
    const double rate = working.emg->info().rate;
    working.emg = zero_phase_filtered(
        working.emg,
        butterworth_band_pass(kEmgFilterOrder, kEmgFromHertz / rate, kTopHertz / rate));
    return working;
  }

  /// The columns are the same at every rate, so that one model takes them all. Where the spectrum
  /// has a bin fewer, its last column is a repeat that the image leaves out. The image then ends in
  /// a blank, which a convolution cannot tell from its own padding.
  FeatureLayout layout(const Recording& working) const override {
    const Index bins = std::ssize(Framing(working.eeg->info().rate, epoch_seconds()).bins);
    FeatureLayout layout{.blank_columns = kSpectrumColumns - bins, .scales_within_stages = true};
    for (Index column = 0; column < kSpectrumColumns; ++column) {
      const double fine = column / kStepsPerHertz;
      layout.columns.push_back(
          {fmt::format("EEG near {:g} Hz", std::max(fine, 2 * fine - kCoarseFromHertz))});
    }
    layout.columns.push_back(
        {"EMG RMS", FeatureColumn::Source::Emg, FeatureColumn::Scale::LogAmplitude});
    layout.image_columns.assign(kImageRows, kSpectrumColumns);
    std::iota(layout.image_columns.begin(), layout.image_columns.begin() + bins, 0);
    return layout;
  }

  void compute(const Recording& working, Index first, std::span<float> out) const override {
    const Index count = std::ssize(out) / kColumns;
    if (count == 0) return;
    eeg_power(*working.eeg, std::max(working.epochs(epoch_seconds()), first + count), first, out);
    emg_amplitude(*working.emg, first, out);
    kernels::log_in_place(out, kMinPower);
  }

 private:
  static constexpr Index kColumns = kSpectrumColumns + 1;

  Index start(const Channel& channel, Index epoch) const {
    return epoch_start(epoch, epoch_seconds(), channel.info().rate);
  }

  /// Beyond 0 ... `length` the signal is mirrored, with the end sample given twice.
  static void read_mirroring_ends(const Channel& eeg, Index length, Index first,
                                  std::span<float> out) {
    const Index begin = std::max<Index>(0, -first);  // positions in `out`
    const Index end = std::min(std::ssize(out), length - first);
    read_padded(eeg, first + begin, out.subspan(begin, end - begin), Edge::Hold);
    const auto mirror = [&](Index from, std::span<float> part) {
      if (!part.empty()) read_padded(eeg, from, part, Edge::Hold);
      std::ranges::reverse(part);
    };
    mirror(0, out.first(begin));
    mirror(length - (std::ssize(out) - end), out.subspan(end));
  }

  const PowerSpectrum& spectrum_for(double rate, const Framing& framing) const {
    return spectra_.get(fmt::format("{}", rate), [&] {
      const Matrix tapers = dpss_tapers(framing.window, kTimeHalfBandwidth, kTaperCount);
      Matrix padded(kTaperCount, framing.transform);
      for (Index k = 0; k < kTaperCount; ++k) std::ranges::copy(tapers.row(k), &padded(k, 0));
      // The factor of two adds the negative frequencies.
      return PowerSpectrum(std::move(padded), 2 / rate, PowerSpectrum::Mean::Keep);
    });
  }

  /// `epochs` is the length of the whole recording.
  void eeg_power(const Channel& eeg, Index epochs, Index first, std::span<float> out) const {
    const Framing framing(eeg.info().rate, epoch_seconds());
    const PowerSpectrum& spectrum = spectrum_for(eeg.info().rate, framing);
    const Index count = std::ssize(out) / kColumns;
    const Index last_offset = start(eeg, first + count - 1) - start(eeg, first);
    const Scratch samples(last_offset + framing.transform);
    read_mirroring_ends(eeg, start(eeg, epochs), start(eeg, first) - framing.padding,
                        samples.span().first(last_offset + framing.window));
    std::ranges::fill(samples.span().subspan(last_offset + framing.window), 0.0F);
    for (Index i = 0; i < count; ++i) {
      const std::span<float> row = out.subspan(i * kColumns, kSpectrumColumns);
      const Index offset = start(eeg, first + i) - start(eeg, first);
      spectrum.compute(samples.span().subspan(offset, framing.transform), framing.bins,
                       row.first(framing.bins.size()));
      row.front() /= 2;  // 0 Hz has no negative counterpart.
      row.back() = row[framing.bins.size() - 1];
    }
  }

  void emg_amplitude(const Channel& filtered, Index first, std::span<float> out) const {
    const Index count = std::ssize(out) / kColumns;
    const Index origin = start(filtered, first);
    const Scratch samples(start(filtered, first + count) - origin);
    read_padded(filtered, origin, samples.span(), Edge::Hold);
    for (Index i = 0; i < count; ++i) {
      const Index begin = start(filtered, first + i);
      const Index length = start(filtered, first + i + 1) - begin;
      const double energy = kernels::sum_of_squares(samples.span().subspan(begin - origin, length));
      out[i * kColumns + kSpectrumColumns] = static_cast<float>(std::sqrt(energy / length));
    }
  }

  OncePerKey<PowerSpectrum> spectra_;  ///< by sampling rate
};

}  // namespace
}  // namespace accusleepy

std::unique_ptr<FeatureExtractor> make_accusleepy_features(Settings& /*settings*/,
                                                           double epoch_seconds) {
  return std::make_unique<accusleepy::Extractor>(epoch_seconds);
}

}  // namespace dormouse
