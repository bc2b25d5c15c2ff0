// The features of SS-ANN (Barger et al. 2019): a log multitaper spectrum of the EEG and the log RMS
// of the band-passed EMG, one frame to an epoch.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/once.h"
#include "dsp/fir.h"
#include "dsp/kernels.h"
#include "dsp/resample.h"
#include "dsp/scratch.h"
#include "dsp/spectrum.h"
#include "dsp/tapers.h"
#include "features/extractors/kinds.h"

namespace dormouse {
namespace {

constexpr double kMultitaperRate = 128;     ///< Hz
constexpr double kMultitaperMinRate = 100;  ///< Hz, twice the highest frequency used
constexpr Index kMinWindowSamples = 640;    ///< 5 s, which gives bins of 0.2 Hz
constexpr Index kEegColumns = 176;
constexpr Index kEmgCopies = 9;
constexpr float kPowerFloor = 1e-30F;  ///< far below a real signal, even in volts

/// Frequencies go in steps of 0.2 Hz up to 20 Hz, then of 0.4 Hz up to 50 Hz.
Index fifths_of_hertz(Index column) { return column < 100 ? column : 2 * column - 100; }

/// The EMG filter passes 20 to 50 Hz and stops 60 dB below 16.86 and above 52.198 Hz.
const ZeroPhaseFir& emg_filter() {
  static const ZeroPhaseFir filter(kaiser_fir(kaiser_window_for(60, 2.198 / kMultitaperRate),
                                              18.43 / kMultitaperRate, 51.099 / kMultitaperRate));
  return filter;
}

class Multitaper final : public FeatureExtractor {
 public:
  Multitaper(double seconds, Resampling resampling, bool emg)
      : FeatureExtractor(seconds),
        resampling_(resampling),
        emg_(emg),
        window_(std::max<Index>(kMinWindowSamples, std::llround(seconds * kMultitaperRate))),
        padding_(
            std::max<Index>(0, std::llround((kMinWindowSamples - seconds * kMultitaperRate) / 2))) {
    for (Index column = 0; column < kEegColumns; ++column) {
      // Each column takes the nearest bin, or the lower of two that are as near.
      bins_.push_back(static_cast<int>(
          (fifths_of_hertz(column) * window_ + kMinWindowSamples / 2 - 1) / kMinWindowSamples));
    }
  }

  bool needs_emg() const override { return emg_; }

  double margin_seconds() const override {
    return (std::max(padding_, emg_ ? emg_filter().margin() : 0) + 2) / kMultitaperRate;
  }

  Recording prepare(const Recording& recording) const override {
    return map_channels(needed_channels(recording, {.eeg = kMultitaperMinRate,
                                                    .emg = emg_ ? kMultitaperMinRate : 0}),
                        [&](const ChannelPtr& channel) {
                          return resampled(channel, kMultitaperRate, resampling_);
                        });
  }

  FeatureLayout layout(const Recording& /*working*/) const override {
    FeatureLayout layout;
    for (Index column = 0; column < kEegColumns; ++column) {
      layout.columns.push_back({fmt::format("EEG {:g} Hz", fifths_of_hertz(column) / 5.0)});
    }
    layout.image_columns.resize(kEegColumns);
    std::iota(layout.image_columns.begin(), layout.image_columns.end(), 0);
    if (emg_) {
      layout.columns.push_back(
          {"EMG RMS", FeatureColumn::Source::Emg, FeatureColumn::Scale::LogAmplitude});
      layout.image_columns.insert(layout.image_columns.end(), kEmgCopies, kEegColumns);
    }
    return layout;
  }

  void compute(const Recording& working, Index first, std::span<float> out) const override {
    const Index count = std::ssize(out) / columns();
    if (count == 0) return;
    const Index whole_epochs = std::max(working.epochs(epoch_seconds()), first + count);
    eeg_power(*working.eeg, start(whole_epochs), first, out);
    if (emg_) emg_power(*working.emg, first, out);
    kernels::log_in_place(out, kPowerFloor);
    for (Index i = 0; emg_ && i < count; ++i) out[i * columns() + kEegColumns] /= 2;  // the root
  }

 private:
  Index columns() const { return kEegColumns + (emg_ ? 1 : 0); }
  Index start(Index epoch) const { return epoch_start(epoch, epoch_seconds(), kMultitaperRate); }

  /// Reads the EEG from sample `first` on. Beyond 0 ... `length`, the first or last `padding_`
  /// samples come again in their own order.
  void read_repeating_ends(const Channel& eeg, Index length, Index first,
                           std::span<float> out) const {
    const Index begin = std::max<Index>(0, -first);  // positions in `out`
    const Index end = std::min(std::ssize(out), length - first);
    read_padded(eeg, first + begin, out.subspan(begin, end - begin), Edge::Hold);
    if (begin > 0) read_padded(eeg, first + padding_, out.first(begin), Edge::Hold);
    if (end < std::ssize(out)) read_padded(eeg, length - padding_, out.subspan(end), Edge::Hold);
  }

  void eeg_power(const Channel& eeg, Index length, Index first, std::span<float> out) const {
    const PowerSpectrum& spectrum = spectrum_.get([&] {
      return PowerSpectrum(dpss_tapers(window_, 3, 5), 1 / kMultitaperRate,
                           PowerSpectrum::Mean::Keep);
    });
    const Index count = std::ssize(out) / columns();
    const Scratch samples(start(first + count - 1) - start(first) + window_);
    read_repeating_ends(eeg, length, start(first) - padding_, samples.span());
    for (Index i = 0; i < count; ++i) {
      spectrum.compute(samples.span().subspan(start(first + i) - start(first), window_), bins_,
                       out.subspan(i * columns(), kEegColumns));
    }
  }

  void emg_power(const Channel& emg, Index first, std::span<float> out) const {
    const Index count = std::ssize(out) / columns();
    const Scratch filtered(start(first + count) - start(first));
    emg_filter().apply(emg, start(first), filtered.span());
    for (Index i = 0; i < count; ++i) {
      const Index length = start(first + i + 1) - start(first + i);
      const auto epoch = filtered.span().subspan(start(first + i) - start(first), length);
      out[i * columns() + kEegColumns] = kernels::sum_of_squares(epoch) / length;
    }
  }

  Resampling resampling_;
  bool emg_;
  Index window_;   ///< samples
  Index padding_;  ///< samples by which a window starts before its epoch
  std::vector<int> bins_;
  Once<PowerSpectrum> spectrum_;
};

}  // namespace

std::unique_ptr<FeatureExtractor> make_multitaper(Settings& settings, double epoch_seconds) {
  const Resampling resampling =
      settings.choice("resample", Resampling::AntiAlias,
                      {{"anti-alias", Resampling::AntiAlias}, {"pick", Resampling::Pick}});
  return std::make_unique<Multitaper>(epoch_seconds, resampling, settings.flag("emg", true));
}

}  // namespace dormouse
