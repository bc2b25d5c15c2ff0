#pragma once

#include <span>
#include <vector>

#include "core/signal.h"
#include "dsp/fourier.h"

namespace dormouse {

/// A Kaiser window's length and shape.
struct KaiserWindow {
  Index taps = 1;  ///< odd
  double beta = 0;
};

/// Chooses a window by Kaiser's formulas, for an attenuation above 50 dB and a transition in cycles
/// per sample.
KaiserWindow kaiser_window_for(double attenuation_db, double transition);

/// Designs a windowed-sinc band-pass with a gain of 1 in the middle of its band, as SciPy's
/// `firwin` gives. Cut-offs are in cycles per sample; a `low` of 0 makes a low-pass with a gain of
/// 1 at 0 Hz.
std::vector<double> kaiser_fir(const KaiserWindow& window, double low, double high);

/// Filters forward and backward in one pass, with the filter's autocorrelation.
class ZeroPhaseFir {
 public:
  explicit ZeroPhaseFir(std::span<const double> taps);

  /// Returns how many samples are read on either side of an output.
  Index margin() const { return std::ssize(taps_) / 2; }
  /// Fills `out` with the filtered signal from sample `first` on. The ends are extended as
  /// `filtfilt` does.
  void apply(const Channel& channel, Index first, std::span<float> out) const;

 private:
  /// Filters two blocks at once, as the real and the imaginary part of one transform.
  void apply_by_transform(std::span<const float> in, std::span<float> out) const;

  std::vector<float> taps_;
  Index block_;  ///< the length of a transform
  Fourier fourier_;
  std::vector<float> gains_;  ///< for each frequency, twice over
};

}  // namespace dormouse
