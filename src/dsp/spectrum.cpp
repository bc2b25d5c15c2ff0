#include "dsp/spectrum.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "dsp/kernels.h"
#include "dsp/scratch.h"

namespace dormouse {

PowerSpectrum::PowerSpectrum(Matrix tapers, double scale, Mean mean)
    : tapers_(std::move(tapers)), scale_(static_cast<float>(scale / tapers_.rows)), mean_(mean) {
  if (tapers_.rows > 1) of_pairs_.emplace(length(), Fourier::Input::Complex);
  if (tapers_.rows % 2 == 1) of_last_.emplace(length(), Fourier::Input::Real);
}

// Two tapered windows a and b share the transform Z of a + ib, because
// |A[k]|^2 + |B[k]|^2 = (|Z[k]|^2 + |Z[-k]|^2) / 2.
void PowerSpectrum::compute(std::span<const float> window, std::span<const int> bins,
                            std::span<float> out) const {
  const Index n = length();
  ensure(std::ssize(window) == n && bins.size() == out.size(), "a window of the tapers' length");
  const float offset = mean_ == Mean::Remove ? kernels::mean_of(window) : 0;
  const Scratch tapered(2 * n);
  const Scratch transform(2 * n);
  if (of_last_) {
    kernels::taper(window, offset, tapers_.row(tapers_.rows - 1).data(), &tapered[0]);
    of_last_->transform(tapered, transform);
    for (std::size_t i = 0; i < bins.size(); ++i) {
      const float* value = &transform[2 * std::min<Index>(bins[i], n - bins[i])];
      out[i] = scale_ * (value[0] * value[0] + value[1] * value[1]);
    }
  }
  if (!of_pairs_) return;
  const Scratch squares(n + 1);
  for (Index k = 0; k + 1 < tapers_.rows; k += 2) {
    kernels::taper_pair(window, offset, tapers_.row(k).data(), tapers_.row(k + 1).data(),
                        &tapered[0]);
    of_pairs_->transform(tapered, transform);
    kernels::add_squares(transform.span(), &squares[0], k == 0);
  }
  squares[n] = squares[0];
  const float half_scale = scale_ / 2;
  if (!of_last_) std::ranges::fill(out, 0.0F);
  for (std::size_t i = 0; i < bins.size(); ++i)
    out[i] += half_scale * (squares[bins[i]] + squares[n - bins[i]]);
}

}  // namespace dormouse
