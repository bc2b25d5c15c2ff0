#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <numbers>

#include "core/random.h"

namespace dormouse::sim {

/// Levels and rhythms are set afresh this often, and held in between.
inline constexpr double kTickSeconds = 0.2;

inline double amplitude_of(double decibels) {
  return std::exp(decibels * (std::numbers::ln10 / 20));
}

/// Draws a nearly normal number with unit variance, as the sum of four uniform numbers from one
/// draw.
inline float quick_normal(Random& random) {
  const std::uint64_t bits = random.bits();
  const std::uint64_t pairs = (bits & 0x0000FFFF0000FFFF) + ((bits >> 16) & 0x0000FFFF0000FFFF);
  const auto sum = static_cast<int>((pairs & 0xFFFFFFFF) + (pairs >> 32));
  return static_cast<float>(sum - 2 * 65535) * (std::numbers::sqrt3_v<float> / 65536);
}

/// Returns the SD of white noise whose one-sided density is 1 per Hz.
inline double unit_density(double rate) { return std::sqrt(rate / 2); }

/// A value with unit variance that wanders from tick to tick (an Ornstein-Uhlenbeck process).
class Drift {
 public:
  Drift() = default;
  explicit Drift(double memory_seconds)
      : keep_(std::exp(-kTickSeconds / memory_seconds)), renew_(std::sqrt(1 - keep_ * keep_)) {}

  double next(Random& random) { return value_ = keep_ * value_ + renew_ * quick_normal(random); }

 private:
  double keep_ = 0;
  double renew_ = 1;
  double value_ = 0;
};

/// Mains hum. Above half the rate there is none, as after an anti-alias filter.
class Hum {
 public:
  Hum(double hz, double amplitude, double rate)
      : turn_(std::polar(1.0, 2 * std::numbers::pi * hz / rate)),
        real_(hz < rate / 2 ? amplitude : 0) {}

  float next() {
    const double real = real_ * turn_.real() - imaginary_ * turn_.imag();
    imaginary_ = real_ * turn_.imag() + imaginary_ * turn_.real();
    real_ = real;
    return static_cast<float>(real);
  }

 private:
  std::complex<double> turn_;
  double real_;
  double imaginary_ = 0;
};

/// Band-pass filters side by side, each two state-variable sections with unit gain at the centre.
/// That form stays accurate in single precision far below the rate, and can be retuned as it runs.
template <int Count>
class Bands {
 public:
  using Values = std::array<float, Count>;

  /// Centres a band on `hz`. A centre too near half the rate is lowered.
  void tune(int band, double hz, double quality, double rate) {
    const double angle = std::numbers::pi * std::fmin(hz / rate, 0.4);
    const double warped = std::tan(angle);
    // The band is widened by as much as the bilinear transform narrows it.
    const double damping = angle * (warped + 1 / warped) / quality;
    step_[band] = static_cast<float>(warped);
    damping_[band] = static_cast<float>(damping);
    scale_[band] = static_cast<float>(1 / (1 + warped * (warped + damping)));
  }

  /// Feeds each band a sample, and returns the sum of what comes out.
  float filter(Values values) {
    for (Section& section : sections_) {
#pragma GCC unroll 1  // The compiler does not vectorize a loop that it has unrolled.
      for (int i = 0; i < Count; ++i) {
        const float band = scale_[i] * (section.band[i] + step_[i] * (values[i] - section.low[i]));
        section.band[i] = 2 * band - section.band[i];
        section.low[i] += 2 * step_[i] * band;
        values[i] = damping_[i] * band;
      }
    }
    float sum = 0;
    for (const float value : values) sum += value;
    return sum;
  }

 private:
  struct Section {
    Values band{};
    Values low{};
  };

  Values step_{};
  Values damping_{};
  Values scale_{};
  std::array<Section, 2> sections_{};
};

}  // namespace dormouse::sim
