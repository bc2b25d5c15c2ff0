#include "dsp/fir.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "core/error.h"
#include "dsp/kernels.h"
#include "dsp/scratch.h"

namespace dormouse {
namespace {

using std::numbers::pi;

/// Computes the modified Bessel function I0 by its power series, because `std::cyl_bessel_i` is too
/// slow for a resampler's million taps.
double bessel_i0(double x) {
  double sum = 1;
  double term = 1;
  for (int k = 1; term > 1e-14 * sum; ++k) {
    term *= x * x / (4 * k * k);
    sum += term;
  }
  return sum;
}

double ideal_low_pass(double cutoff, Index lag) {
  return lag == 0 ? 2 * cutoff : std::sin(2 * pi * cutoff * lag) / (pi * lag);
}

/// Tells whether no part of a signal is so loud that the rounding of a transform would drown
/// another.
bool is_even_in_size(std::span<const float> samples) {
  constexpr Index kPartSamples = 256;
  constexpr double kMaxPowerRatio = 1e6;
  double least = INFINITY;
  double most = 0;
  for (Index first = 0; first < std::ssize(samples); first += kPartSamples) {
    const double power =
        kernels::sum_of_squares(samples.first(std::min(first + kPartSamples, std::ssize(samples)))
                                    .last(std::min(kPartSamples, std::ssize(samples))));
    least = std::min(least, power);
    most = std::max(most, power);
  }
  return most < kMaxPowerRatio * least;
}

}  // namespace

KaiserWindow kaiser_window_for(double attenuation_db, double transition) {
  ensure(attenuation_db > 50 && transition > 0, "a filter that Kaiser's formulas cover");
  const double order = (attenuation_db - 7.95) / (2.285 * 2 * pi * transition);
  return {.taps = static_cast<Index>(std::ceil(order + 1)) | 1,
          .beta = 0.1102 * (attenuation_db - 8.7)};
}

std::vector<double> kaiser_fir(const KaiserWindow& window, double low, double high) {
  ensure(window.taps > 1 && window.taps % 2 == 1, "an odd number of taps");
  const Index half = window.taps / 2;
  const double unit_gain_at = low > 0 ? (low + high) / 2 : 0;
  std::vector<double> taps(window.taps);
  double gain = 0;
  for (Index lag = 0; lag <= half; ++lag) {
    const double position = static_cast<double>(lag) / half;
    const double tap = (ideal_low_pass(high, lag) - ideal_low_pass(low, lag)) *
                       bessel_i0(window.beta * std::sqrt(1 - position * position));
    taps[half - lag] = taps[half + lag] = tap;
    gain += (lag == 0 ? 1 : 2) * tap * std::cos(2 * pi * unit_gain_at * lag);
  }
  for (double& tap : taps) tap /= gain;
  return taps;
}

ZeroPhaseFir::ZeroPhaseFir(std::span<const double> taps)
    : taps_(2 * taps.size() - 1),
      block_(static_cast<Index>(std::bit_ceil(4 * taps_.size()))),
      fourier_(block_, Fourier::Input::Complex),
      gains_(2 * block_) {
  for (Index lag = 0; lag <= margin(); ++lag) {
    double sum = 0;
    for (Index i = lag; i < std::ssize(taps); ++i) sum += taps[i] * taps[i - lag];
    taps_[margin() - lag] = taps_[margin() + lag] = static_cast<float>(sum);
  }
  const Scratch wrapped(2 * block_);
  const Scratch response(2 * block_);
  std::ranges::fill(wrapped.span(), 0.0F);
  for (Index lag = -margin(); lag <= margin(); ++lag)
    wrapped[2 * ((lag + block_) % block_)] = taps_[margin() + lag] / block_;
  fourier_.transform(wrapped, response);
  for (Index i = 0; i < 2 * block_; ++i) gains_[i] = response[i - i % 2];
}

void ZeroPhaseFir::apply(const Channel& channel, Index first, std::span<float> out) const {
  const Scratch input(std::ssize(out) + 2 * margin());
  read_padded(channel, first - margin(), input.span(), Edge::Odd);
  const Index step = 2 * (block_ - 2 * margin());
  for (Index done = 0; done < std::ssize(out); done += step) {
    const std::span<float> part = out.subspan(done, std::min(step, std::ssize(out) - done));
    const std::span<const float> in = input.span().subspan(done, part.size() + 2 * margin());
    if (2 * std::ssize(part) > step && is_even_in_size(in)) {
      apply_by_transform(in, part);
    } else {
      kernels::correlate(in, taps_, part);
    }
  }
}

void ZeroPhaseFir::apply_by_transform(std::span<const float> in, std::span<float> out) const {
  const Index half = block_ - 2 * margin();  // The first block gives so many outputs.
  const Scratch pairs(2 * block_);
  const Scratch spectrum(2 * block_);
  const Index second = std::ssize(in) - half;
  for (Index i = 0; i < second; ++i) {
    pairs[2 * i] = in[i];
    pairs[2 * i + 1] = in[half + i];
  }
  for (Index i = second; i < block_; ++i) {
    pairs[2 * i] = in[i];
    pairs[2 * i + 1] = 0;
  }
  fourier_.transform(pairs, spectrum);
  // Exchanging the real and imaginary parts before and after makes the transform its own inverse.
  for (Index i = 0; i < 2 * block_; i += 2) {
    pairs[i] = spectrum[i + 1] * gains_[i];
    pairs[i + 1] = spectrum[i] * gains_[i + 1];
  }
  fourier_.transform(pairs, spectrum);
  const float* filtered = &spectrum[2 * margin()];
  for (Index i = 0; i < half; ++i) out[i] = filtered[2 * i + 1];
  for (Index i = half; i < std::ssize(out); ++i) out[i] = filtered[2 * (i - half)];
}

}  // namespace dormouse
