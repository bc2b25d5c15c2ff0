#include "dsp/spectrum.h"

#include <numeric>
#include <utility>

#include "core/error.h"
#include "dsp/kernels.h"
#include "dsp/scratch.h"

namespace dormouse {

PowerSpectrum::PowerSpectrum(Matrix tapers, double scale, Mean mean)
    : tapers_(std::move(tapers)),
      scale_(static_cast<float>(scale / tapers_.rows)),
      mean_(mean),
      fourier_(length()) {
  tapers_.rows += tapers_.rows % 2;
  tapers_.values.resize(tapers_.rows * length());
}

// Two tapered windows a and b share the transform Z of a + ib, because
// |A[k]|^2 + |B[k]|^2 = (|Z[k]|^2 + |Z[-k]|^2) / 2.
void PowerSpectrum::compute(std::span<const float> window, std::span<const int> bins,
                            std::span<float> out) const {
  const Index n = length();
  ensure(std::ssize(window) == n && bins.size() == out.size(), "a window of the tapers' length");
  const float offset = mean_ == Mean::Remove ? std::reduce(window.begin(), window.end()) / n : 0;
  const Scratch tapered(2 * n);
  const Scratch transform(2 * n);
  const Scratch squares(2 * n);
  for (Index k = 0; k < tapers_.rows; k += 2) {
    kernels::taper_pair(window, offset, tapers_.row(k).data(), tapers_.row(k + 1).data(),
                        &tapered[0]);
    fourier_.transform(tapered, transform);
    kernels::add_squares(transform.span(), &squares[0], k == 0);
  }
  const float half_scale = scale_ / 2;
  for (std::size_t i = 0; i < bins.size(); ++i) {
    const float* positive = &squares[2 * bins[i]];
    const float* negative = &squares[bins[i] == 0 ? 0 : 2 * (n - bins[i])];
    out[i] = half_scale * (positive[0] + positive[1] + negative[0] + negative[1]);
  }
}

}  // namespace dormouse
