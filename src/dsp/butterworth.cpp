#include "dsp/butterworth.h"

#include <cmath>
#include <complex>
#include <numbers>
#include <ranges>

#include "dsp/derived_channel.h"
#include "dsp/scratch.h"

namespace dormouse {
namespace {

using std::numbers::pi;
using Complex = std::complex<double>;

/// Returns the analogue frequency that the bilinear transform takes to `cutoff`.
double warped(double cutoff) {
  ensure(cutoff > 0 && cutoff < 0.5, "a cut-off below half the sampling rate");
  return std::tan(pi * cutoff);
}

Complex bilinear(Complex s) { return (1.0 + s) / (1.0 - s); }

/// Returns the poles of the analogue low-pass with a cut-off of 1, one from each conjugate pair. An
/// odd order has a further pole at -1.
std::vector<Complex> paired_poles(int order) {
  ensure(order > 0, "an order above zero");
  std::vector<Complex> poles(order / 2);
  for (int k = 0; k < order / 2; ++k) poles[k] = std::polar(1.0, pi / 2 + pi * (k + 0.5) / order);
  return poles;
}

/// Makes a section from two zeros and two poles in the z plane, with a gain of 1 at `passed`.
Biquad section(double zero, double other_zero, Complex pole, Complex other_pole, Complex passed) {
  const double gain =
      std::abs((passed - pole) * (passed - other_pole) / ((passed - zero) * (passed - other_zero)));
  return {gain, -gain * (zero + other_zero), gain * zero * other_zero, -(pole + other_pole).real(),
          (pole * other_pole).real()};
}

/// A low-pass and a high-pass have the same poles, and differ in the end at which the zeros lie.
Sections one_sided(int order, double cutoff, double zero) {
  const double edge = warped(cutoff);
  Sections sections;
  for (const Complex prototype : paired_poles(order)) {
    const Complex pole = bilinear(edge * prototype);
    sections.push_back(section(zero, zero, pole, std::conj(pole), -zero));
  }
  if (order % 2 == 1) sections.push_back(section(zero, 0, bilinear(-edge), 0, -zero));
  return sections;
}

/// Counts the samples until the slowest pole has died away to well below the precision of a float.
Index settling_samples(const Sections& sections) {
  constexpr double kSettledAmplitude = 1e-10;  // relative to the start
  constexpr double kMinPoleRadius = 0.1;       // keeps the logarithm finite for poles at zero
  double slowest = kMinPoleRadius;
  for (const Biquad& s : sections) {
    const Complex root = std::sqrt(Complex(s.a1 * s.a1 - 4 * s.a2));
    slowest = std::max({slowest, std::abs(s.a1 + root) / 2, std::abs(s.a1 - root) / 2});
  }
  ensure(slowest < 1, "a stable filter");
  return static_cast<Index>(std::log(kSettledAmplitude) / std::log(slowest)) +
         2 * std::ssize(sections);
}

/// Runs the samples through two sections. Each output waits for the one before, so two sections
/// take little longer than one.
template <typename Samples>
void filter_in_place(const Biquad p, const Biquad q, Samples samples) {
  double x1 = 0, x2 = 0, y1 = 0, y2 = 0, z1 = 0, z2 = 0;
  for (double& x : samples) {
    const double y = p.b0 * x + p.b1 * x1 + p.b2 * x2 - p.a2 * y2 - p.a1 * y1;
    const double z = q.b0 * y + q.b1 * y1 + q.b2 * y2 - q.a2 * z2 - q.a1 * z1;
    x2 = std::exchange(x1, x);
    y2 = std::exchange(y1, y);
    z2 = std::exchange(z1, z);
    x = z;
  }
}

class ZeroPhaseChannel final : public DerivedChannel {
 public:
  ZeroPhaseChannel(const ChannelPtr& channel, Sections sections, Index margin)
      : DerivedChannel(channel->info(), channel, std::max<Index>(1 << 15, 8 * margin)),
        sections_(std::move(sections)),
        margin_(margin) {
    if (sections_.size() % 2 == 1) sections_.emplace_back();
  }

 private:
  void read_block(Index first, std::span<float> out) const override {
    const Index length = std::ssize(out) + 2 * margin_;
    const Scratch input(length);
    read_padded(source(), first - margin_, input.span(), Edge::Odd);
    const Scratch<double> samples(length);
    std::ranges::copy(input.span(), samples.span().begin());
    for (std::size_t k = 0; k < sections_.size(); k += 2) {
      filter_in_place(sections_[k], sections_[k + 1], samples.span());
    }
    for (std::size_t k = 0; k < sections_.size(); k += 2) {
      filter_in_place(sections_[k], sections_[k + 1], std::views::reverse(samples.span()));
    }
    std::copy_n(&samples[margin_], out.size(), out.begin());
  }

  Sections sections_;  ///< an even number
  Index margin_;
};

}  // namespace

Sections butterworth_low_pass(int order, double cutoff) { return one_sided(order, cutoff, -1); }

Sections butterworth_high_pass(int order, double cutoff) { return one_sided(order, cutoff, 1); }

Sections butterworth_band_pass(int order, double low, double high) {
  ensure(low < high, "a band whose edges are in order");
  const double half_width = (warped(high) - warped(low)) / 2;
  const double centre = std::sqrt(warped(low) * warped(high));
  const Complex passed = bilinear({0, centre});
  const auto split = [&](Complex prototype) {
    const Complex middle = half_width * prototype;
    const Complex root = std::sqrt(middle * middle - centre * centre);
    return std::pair{bilinear(middle + root), bilinear(middle - root)};
  };
  Sections sections;
  for (const Complex prototype : paired_poles(order)) {
    const auto [one, other] = split(prototype);
    sections.push_back(section(1, -1, one, std::conj(one), passed));
    sections.push_back(section(1, -1, other, std::conj(other), passed));
  }
  if (order % 2 == 1) {
    const auto [one, other] = split(-1);
    sections.push_back(section(1, -1, one, other, passed));
  }
  return sections;
}

ChannelPtr zero_phase_filtered(const ChannelPtr& channel, Sections sections) {
  const Index margin = settling_samples(sections);
  return std::make_shared<ZeroPhaseChannel>(channel, std::move(sections), margin);
}

}  // namespace dormouse
