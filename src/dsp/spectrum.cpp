#include "dsp/spectrum.h"

#include <fftw3.h>

#include <mutex>
#include <numeric>
#include <utility>

#include "core/error.h"
#include "dsp/kernels.h"
#include "dsp/scratch.h"

namespace dormouse {
namespace {

/// Of FFTW's functions, only running a plan is safe from several threads.
std::mutex planner_mutex;

fftwf_complex* as_complex(const Scratch<>& pairs) {
  return reinterpret_cast<fftwf_complex*>(pairs.span().data());
}

std::shared_ptr<fftwf_plan_s> plan_transform(Index length) {
  const Scratch in(2 * length);
  const Scratch out(2 * length);
  std::unique_lock lock(planner_mutex);
  // A measured plan could differ from run to run, and the results with it.
  fftwf_plan plan = fftwf_plan_dft_1d(static_cast<int>(length), as_complex(in), as_complex(out),
                                      FFTW_FORWARD, FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
  lock.unlock();
  ensure(plan != nullptr, "a plan for the Fourier transform");
  return {plan, [](fftwf_plan finished) {
            const std::scoped_lock destroying(planner_mutex);
            fftwf_destroy_plan(finished);
          }};
}

}  // namespace

PowerSpectrum::PowerSpectrum(Matrix tapers, double scale, Mean mean)
    : tapers_(std::move(tapers)),
      scale_(static_cast<float>(scale / tapers_.rows)),
      mean_(mean),
      plan_(plan_transform(length())) {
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
    fftwf_execute_dft(plan_.get(), as_complex(tapered), as_complex(transform));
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
