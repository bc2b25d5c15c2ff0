// The features of SPINDLE (Miladinovic et al. 2019): log short-time spectra of two EEG channels,
// and the mean of the EMG's log spectrum, eight frames to a second.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/format.h"
#include "core/once.h"
#include "dsp/kernels.h"
#include "dsp/resample.h"
#include "dsp/scratch.h"
#include "dsp/spectrum.h"
#include "dsp/tapers.h"
#include "features/extractors/kinds.h"

namespace dormouse {
namespace {

constexpr double kStftRate = 128;                 ///< Hz
constexpr Index kWindow = 256;                    ///< samples
constexpr Index kHop = 16;                        ///< samples
constexpr Index kPadding = (kWindow - kHop) / 2;  ///< centres each window on its hop
constexpr double kHertzPerBin = kStftRate / kWindow;

struct Band {
  int first_bin;
  int bins;

  double hertz(int i) const { return (first_bin + i) * kHertzPerBin; }
  double min_rate() const { return 2 * hertz(bins - 1); }
};

constexpr Band kEegBand{1, 24};  // 0.5 to 12 Hz
constexpr Band kEmgBand{4, 57};  // 2 to 30 Hz
constexpr int kEmgColumn = 2 * kEegBand.bins;

enum class Taper { Hamming, Tukey };

/// Returns what is added to the power before the logarithm. SPINDLE's 1e-8 would swamp a signal in
/// volts, so a channel of unknown unit gets the value that is the same for volts.
float power_offset(const Channel& channel) { return channel.info().unit == "uV" ? 1e-8F : 1e-20F; }

class Stft final : public FeatureExtractor {
 public:
  Stft(double seconds, Taper taper, bool emg)
      : FeatureExtractor(seconds),
        taper_(taper),
        emg_(emg),
        frames_(std::max<Index>(1, std::llround(seconds * kStftRate / kHop))) {}

  bool needs_emg() const override { return emg_; }
  double margin_seconds() const override { return (kPadding + kHop) / kStftRate; }

  Recording prepare(const Recording& recording) const override {
    const ChannelNeeds needs{.eeg = kEegBand.min_rate(),
                             .second_eeg = kEegBand.min_rate(),
                             .emg = emg_ ? kEmgBand.min_rate() : 0};
    return map_channels(needed_channels(recording, needs), [](const ChannelPtr& channel) {
      return resampled(channel, kStftRate, Resampling::AntiAlias);
    });
  }

  FeatureLayout layout(const Recording& /*working*/) const override {
    FeatureLayout layout{.frames_per_epoch = frames_, .image_channels = emg_ ? 3 : 2};
    for (const char* channel : {"EEG", "second EEG"}) {
      for (int i = 0; i < kEegBand.bins; ++i) {
        layout.columns.push_back(
            {fmt::format("{} short-time {:g} Hz", channel, kEegBand.hertz(i))});
      }
    }
    if (emg_) layout.columns.push_back({"EMG short-time 2-30 Hz", FeatureColumn::Source::Emg});
    for (int i = 0; i < kEegBand.bins; ++i) {
      layout.image_columns.insert(layout.image_columns.end(), {i, kEegBand.bins + i});
      if (emg_) layout.image_columns.push_back(kEmgColumn);
    }
    return layout;
  }

  void compute(const Recording& working, Index first, std::span<float> out) const override {
    const Index columns = kEmgColumn + (emg_ ? 1 : 0);
    const Index count = std::ssize(out) / (columns * frames_);
    if (count == 0) return;
    const auto copy_to = [&](Index column) {
      return [=](Index frame, std::span<const float> spectrum) {
        std::ranges::copy(spectrum, &out[frame * columns + column]);
      };
    };
    log_spectra(*working.eeg, kEegBand, first, count, [&](Index frame, auto spectrum) {
      copy_to(0)(frame, spectrum);
      if (!working.second_eeg) copy_to(kEegBand.bins)(frame, spectrum);
    });
    if (working.second_eeg) {
      log_spectra(*working.second_eeg, kEegBand, first, count, copy_to(kEegBand.bins));
    }
    if (!emg_) return;
    log_spectra(*working.emg, kEmgBand, first, count, [&](Index frame, auto spectrum) {
      out[frame * columns + kEmgColumn] =
          std::reduce(spectrum.begin(), spectrum.end()) / kEmgBand.bins;
    });
  }

 private:
  /// Calls `use(frame, spectrum)` for each frame of `count` epochs, counting frames from 0.
  template <typename Use>
  void log_spectra(const Channel& channel, Band band, Index first, Index count, Use use) const {
    const PowerSpectrum& spectrum = spectrum_.get([&] {
      // SPINDLE takes (magnitude / 2)^2 / 256 of a magnitude that is scaled as a density.
      return PowerSpectrum(
          taper_ == Taper::Hamming ? hamming_taper(kWindow) : tukey_taper(kWindow, 0.25),
          1 / (kStftRate * 4 * kWindow), PowerSpectrum::Mean::Remove);
    });
    const auto start = [&](Index i) { return epoch_start(first + i, epoch_seconds(), kStftRate); };
    const Scratch samples(start(count - 1) - start(0) + (frames_ - 1) * kHop + kWindow);
    read_padded(channel, start(0) - kPadding, samples.span(), Edge::Hold);
    const Scratch<int> bins(band.bins);
    std::iota(bins.span().begin(), bins.span().end(), band.first_bin);
    const Scratch power(frames_ * band.bins);
    const auto row = [&](Index j) { return power.span().subspan(j * band.bins, band.bins); };
    for (Index i = 0; i < count; ++i) {
      const auto epoch = samples.span().subspan(start(i) - start(0));
      for (Index j = 0; j < frames_; ++j) {
        spectrum.compute(epoch.subspan(j * kHop, kWindow), bins.span(), row(j));
      }
      kernels::log_in_place(power.span(), power_offset(channel));
      for (Index j = 0; j < frames_; ++j) use(i * frames_ + j, row(j));
    }
  }

  Taper taper_;
  bool emg_;
  Index frames_;
  Once<PowerSpectrum> spectrum_;
};

}  // namespace

std::unique_ptr<FeatureExtractor> make_stft(Settings& settings, double epoch_seconds) {
  const Taper taper = settings.choice("window", Taper::Hamming,
                                      {{"hamming", Taper::Hamming}, {"tukey", Taper::Tukey}});
  return std::make_unique<Stft>(epoch_seconds, taper, settings.flag("emg", true));
}

}  // namespace dormouse
