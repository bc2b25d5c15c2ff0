#include "dsp/fir.h"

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

ZeroPhaseFir::ZeroPhaseFir(std::span<const double> taps) : taps_(2 * taps.size() - 1) {
  for (Index lag = 0; lag <= margin(); ++lag) {
    double sum = 0;
    for (Index i = lag; i < std::ssize(taps); ++i) sum += taps[i] * taps[i - lag];
    taps_[margin() - lag] = taps_[margin() + lag] = static_cast<float>(sum);
  }
}

void ZeroPhaseFir::apply(const Channel& channel, Index first, std::span<float> out) const {
  const Scratch input(std::ssize(out) + 2 * margin());
  read_padded(channel, first - margin(), input.span(), Edge::Odd);
  kernels::correlate(input.span(), taps_, out);
}

}  // namespace dormouse
