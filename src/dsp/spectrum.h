#pragma once

#include <optional>
#include <span>

#include "core/matrix.h"
#include "dsp/fourier.h"

namespace dormouse {

/// Computes power spectra of windows of one length, averaged over tapers. It is safe to use from
/// several threads at once.
class PowerSpectrum {
 public:
  enum class Mean { Keep, Remove };

  /// `tapers` is tapers x samples. Squared magnitudes are multiplied by `scale`.
  PowerSpectrum(Matrix tapers, double scale, Mean mean);

  Index length() const { return tapers_.columns; }
  /// out[i] is the power at bins[i] cycles per window, with nothing added for negative frequencies.
  void compute(std::span<const float> window, std::span<const int> bins,
               std::span<float> out) const;

 private:
  Matrix tapers_;
  float scale_;
  Mean mean_;
  std::optional<Fourier> of_pairs_;  ///< It takes two tapers at once.
  std::optional<Fourier> of_last_;   ///< It takes the last of an odd number.
};

}  // namespace dormouse
