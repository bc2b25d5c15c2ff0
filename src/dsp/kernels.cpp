#include "dsp/kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "core/error.h"

// Highway includes this file again for each instruction set. Those left out add nothing here.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/kernels.cpp"
#include <hwy/foreach_target.h>
// These must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dormouse::kernels::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kMaxLanes>;

void correlate(std::span<const float> in, std::span<const float> taps, std::span<float> out) {
  const Floats d;
  const Index lanes = hn::Lanes(d);
  const Index count = std::ssize(out);
  const Index length = std::ssize(taps);
  const Index stride = 8 * lanes;
  if (count < stride) {
    for (Index i = 0; i < count; ++i) {
      auto sums = hn::Zero(d);
      Index j = 0;
      for (; j + lanes <= length; j += lanes) {
        sums = hn::MulAdd(hn::LoadU(d, &taps[j]), hn::LoadU(d, &in[i + j]), sums);
      }
      out[i] = hn::GetLane(hn::SumOfLanes(d, sums));
      for (; j < length; ++j) out[i] += taps[j] * in[i + j];
    }
    return;
  }
  for (Index next = 0; next < count; next += stride) {
    const Index i = std::min(next, count - stride);  // the last round overlaps the one before
    auto s0 = hn::Zero(d), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0;
    // Taps that lie a vector apart meet the same inputs, so each tap needs only one new load.
    for (Index lane = 0; lane < std::min(lanes, length); ++lane) {
      const float* x = &in[i + lane];
      auto x0 = hn::LoadU(d, x), x1 = hn::LoadU(d, x + lanes), x2 = hn::LoadU(d, x + 2 * lanes),
           x3 = hn::LoadU(d, x + 3 * lanes), x4 = hn::LoadU(d, x + 4 * lanes),
           x5 = hn::LoadU(d, x + 5 * lanes), x6 = hn::LoadU(d, x + 6 * lanes);
      for (Index j = lane; j < length; j += lanes) {
        const auto x7 = hn::LoadU(d, &in[i + j + 7 * lanes]);
        const auto tap = hn::Set(d, taps[j]);
        s0 = hn::MulAdd(tap, x0, s0), x0 = x1;
        s1 = hn::MulAdd(tap, x1, s1), x1 = x2;
        s2 = hn::MulAdd(tap, x2, s2), x2 = x3;
        s3 = hn::MulAdd(tap, x3, s3), x3 = x4;
        s4 = hn::MulAdd(tap, x4, s4), x4 = x5;
        s5 = hn::MulAdd(tap, x5, s5), x5 = x6;
        s6 = hn::MulAdd(tap, x6, s6), x6 = x7;
        s7 = hn::MulAdd(tap, x7, s7);
      }
    }
    hn::StoreU(s0, d, &out[i]);
    hn::StoreU(s1, d, &out[i + lanes]);
    hn::StoreU(s2, d, &out[i + 2 * lanes]);
    hn::StoreU(s3, d, &out[i + 3 * lanes]);
    hn::StoreU(s4, d, &out[i + 4 * lanes]);
    hn::StoreU(s5, d, &out[i + 5 * lanes]);
    hn::StoreU(s6, d, &out[i + 6 * lanes]);
    hn::StoreU(s7, d, &out[i + 7 * lanes]);
  }
}

bool can_decimate(Index factor) {
  return factor > 1 && factor <= 8 && static_cast<Index>(hn::Lanes(Floats())) % factor == 0;
}

/// Adds each two neighbouring lanes, of `low` and then of `high`.
HWY_INLINE hn::Vec<Floats> halved(hn::Vec<Floats> low, hn::Vec<Floats> high) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Add(low, high);
#else
  return hn::Add(hn::ConcatEven(Floats(), high, low), hn::ConcatOdd(Floats(), high, low));
#endif
}

// Each `factor` neighbouring lanes sum the taps of one output between them, and are added at the
// end.
void decimate(const float* in, std::span<const float> taps, Index factor, std::span<float> out) {
  const Floats d;
  const Index lanes = hn::Lanes(d);
  auto used = std::ssize(taps);
  while (used > 0 && taps[used - 1] == 0) --used;
  const Index groups = (used + factor - 1) / factor;
  std::vector<float> patterns(groups * lanes);
  for (Index group = 0; group < groups; ++group) {
    for (Index lane = 0; lane < lanes; ++lane)
      patterns[group * lanes + lane] = taps[group * factor + (lane & (factor - 1))];
  }
  const Index per_vector = lanes / factor;
  HWY_ALIGN std::array<float, 8 * kMaxLanes> sums;
  for (Index first = 0; first < std::ssize(out); first += 8 * per_vector) {
    auto s0 = hn::Zero(d), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0;
    for (Index offset = 0; offset < per_vector; ++offset) {
      const float* x = in + (first + offset) * factor;
      auto x0 = hn::LoadU(d, x), x1 = hn::LoadU(d, x + lanes), x2 = hn::LoadU(d, x + 2 * lanes),
           x3 = hn::LoadU(d, x + 3 * lanes), x4 = hn::LoadU(d, x + 4 * lanes),
           x5 = hn::LoadU(d, x + 5 * lanes), x6 = hn::LoadU(d, x + 6 * lanes);
      for (Index group = offset; group < groups; group += per_vector, x += lanes) {
        const auto x7 = hn::LoadU(d, x + 7 * lanes);
        const auto tap = hn::LoadU(d, &patterns[group * lanes]);
        s0 = hn::MulAdd(tap, x0, s0), x0 = x1;
        s1 = hn::MulAdd(tap, x1, s1), x1 = x2;
        s2 = hn::MulAdd(tap, x2, s2), x2 = x3;
        s3 = hn::MulAdd(tap, x3, s3), x3 = x4;
        s4 = hn::MulAdd(tap, x4, s4), x4 = x5;
        s5 = hn::MulAdd(tap, x5, s5), x5 = x6;
        s6 = hn::MulAdd(tap, x6, s6), x6 = x7;
        s7 = hn::MulAdd(tap, x7, s7);
      }
    }
    s0 = halved(s0, s1), s1 = halved(s2, s3), s2 = halved(s4, s5), s3 = halved(s6, s7);
    if (factor >= 4) s0 = halved(s0, s1), s1 = halved(s2, s3);
    if (factor == 8) s0 = halved(s0, s1);
    const Index count = std::min(8 * per_vector, std::ssize(out) - first);
    float* to = count == 8 * per_vector ? &out[first] : sums.data();
    hn::StoreU(s0, d, to);
    if (factor <= 4) hn::StoreU(s1, d, to + lanes);
    if (factor == 2) hn::StoreU(s2, d, to + 2 * lanes), hn::StoreU(s3, d, to + 3 * lanes);
    if (to == sums.data()) std::copy_n(to, count, &out[first]);
  }
}

void dot_products(const float* in, const float* taps, Index length,
                  std::span<const TapPlace> places, float* out) {
  constexpr Index kGroup = 64;
  const Floats d;
  const Index lanes = hn::Lanes(d);
  const Index count = std::ssize(places);
  HWY_ALIGN std::array<float, kGroup * kMaxLanes> sums;
  for (Index first = 0; first < count; first += kGroup) {
    for (Index i = 0; i < kGroup; i += 4) {
      const auto place = [&](Index k) { return places[std::min(first + i + k, count - 1)]; };
      const float *x0 = in + place(0).input, *h0 = taps + place(0).taps;
      const float *x1 = in + place(1).input, *h1 = taps + place(1).taps;
      const float *x2 = in + place(2).input, *h2 = taps + place(2).taps;
      const float *x3 = in + place(3).input, *h3 = taps + place(3).taps;
      auto s0 = hn::Zero(d), s1 = s0, s2 = s0, s3 = s0;
      for (Index j = 0; j < length; j += lanes) {
        s0 = hn::MulAdd(hn::LoadU(d, h0 + j), hn::LoadU(d, x0 + j), s0);
        s1 = hn::MulAdd(hn::LoadU(d, h1 + j), hn::LoadU(d, x1 + j), s1);
        s2 = hn::MulAdd(hn::LoadU(d, h2 + j), hn::LoadU(d, x2 + j), s2);
        s3 = hn::MulAdd(hn::LoadU(d, h3 + j), hn::LoadU(d, x3 + j), s3);
      }
      hn::Store(s0, d, &sums[i * lanes]);
      hn::Store(s1, d, &sums[(i + 1) * lanes]);
      hn::Store(s2, d, &sums[(i + 2) * lanes]);
      hn::Store(s3, d, &sums[(i + 3) * lanes]);
    }
    // Adding neighbours, again and again, sums the lanes of many vectors with none of them idle.
    for (Index left = kGroup * lanes / 2; left >= kGroup; left /= 2) {
      for (Index i = 0; i < left; i += lanes) {
        hn::Vec<Floats> even, odd;
        hn::LoadInterleaved2(d, &sums[2 * i], even, odd);
        hn::Store(hn::Add(even, odd), d, &sums[i]);
      }
    }
    std::copy_n(sums.begin(), std::min(kGroup, count - first), out + first);
  }
}

void taper_pair(std::span<const float> in, float offset, const float* HWY_RESTRICT real,
                const float* HWY_RESTRICT imaginary, float* HWY_RESTRICT out) {
  for (Index i = 0; i < std::ssize(in); ++i) {
    out[2 * i] = (in[i] - offset) * real[i];
    out[2 * i + 1] = (in[i] - offset) * imaginary[i];
  }
}

void add_squares(std::span<const float> in, float* HWY_RESTRICT sums, bool restart) {
  for (Index i = 0; i < std::ssize(in) / 2; ++i)
    sums[i] = (restart ? 0 : sums[i]) + in[2 * i] * in[2 * i] + in[2 * i + 1] * in[2 * i + 1];
}

void taper(std::span<const float> in, float offset, const float* HWY_RESTRICT weights,
           float* HWY_RESTRICT out) {
  for (Index i = 0; i < std::ssize(in); ++i) out[i] = (in[i] - offset) * weights[i];
}

float mean_of(std::span<const float> values) {
  const Floats d;
  const Index lanes = hn::Lanes(d);
  const float first = values.front();
  auto sums = hn::Zero(d);
  Index i = 0;
  for (; i + lanes <= std::ssize(values); i += lanes)
    sums = hn::Add(sums, hn::Sub(hn::LoadU(d, &values[i]), hn::Set(d, first)));
  double sum = hn::GetLane(hn::SumOfLanes(d, sums));
  for (; i < std::ssize(values); ++i) sum += values[i] - first;
  return static_cast<float>(first + sum / values.size());
}

double sum_of_squares(std::span<const float> values) {
  const Floats d;
  const Index lanes = hn::Lanes(d);
  auto sums = hn::Zero(d);
  Index i = 0;
  for (; i + lanes <= std::ssize(values); i += lanes) {
    const auto x = hn::LoadU(d, &values[i]);
    sums = hn::MulAdd(x, x, sums);
  }
  double sum = hn::GetLane(hn::SumOfLanes(d, sums));
  for (; i < std::ssize(values); ++i) sum += values[i] * values[i];
  return sum;
}

void log_in_place(std::span<float> values, float offset) {
  const Floats d;
  const Index lanes = hn::Lanes(d);
  const Index whole = std::ssize(values) / lanes * lanes;
  std::array<float, kMaxLanes> rest{};
  std::copy(values.begin() + whole, values.end(), rest.begin());
  const auto largest = hn::Set(d, 1e38F);
  for (Index i = 0; i <= whole; i += lanes) {
    float* place = i < whole ? &values[i] : rest.data();
    const auto x = hn::Add(hn::LoadU(d, place), hn::Set(d, offset));
    hn::StoreU(hn::Log(d, hn::IfThenElse(hn::Lt(x, largest), x, largest)), d, place);
  }
  std::copy_n(rest.begin(), std::ssize(values) - whole, values.begin() + whole);
}

bool all_within(std::span<const float> values, float limit) {
  int outside = 0;
  for (const float value : values) outside |= std::abs(value) <= limit ? 0 : 1;
  return outside == 0;
}

Index count_repeats(std::span<const float> values) {
  int repeats = 0;
  for (std::size_t i = 1; i < values.size(); ++i) repeats += values[i] == values[i - 1] ? 1 : 0;
  return repeats;
}

}  // namespace dormouse::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dormouse::kernels {

HWY_EXPORT(correlate);
HWY_EXPORT(can_decimate);
HWY_EXPORT(decimate);
HWY_EXPORT(dot_products);
HWY_EXPORT(count_repeats);
HWY_EXPORT(taper_pair);
HWY_EXPORT(add_squares);
HWY_EXPORT(taper);
HWY_EXPORT(mean_of);
HWY_EXPORT(sum_of_squares);
HWY_EXPORT(log_in_place);
HWY_EXPORT(all_within);

void correlate(std::span<const float> in, std::span<const float> taps, std::span<float> out) {
  ensure(in.size() + 1 >= out.size() + taps.size(), "an input under every tap");
  HWY_DYNAMIC_DISPATCH(correlate)(in, taps, out);
}

bool can_decimate(Index factor) { return HWY_DYNAMIC_DISPATCH(can_decimate)(factor); }

void decimate(const float* in, std::span<const float> taps, Index factor, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(decimate)(in, taps, factor, out);
}

Index count_repeats(std::span<const float> values) {
  return HWY_DYNAMIC_DISPATCH(count_repeats)(values);
}

void dot_products(const float* in, const float* taps, Index length,
                  std::span<const TapPlace> places, float* out) {
  HWY_DYNAMIC_DISPATCH(dot_products)(in, taps, length, places, out);
}

void taper_pair(std::span<const float> in, float offset, const float* real, const float* imaginary,
                float* out) {
  HWY_DYNAMIC_DISPATCH(taper_pair)(in, offset, real, imaginary, out);
}

void add_squares(std::span<const float> in, float* sums, bool restart) {
  HWY_DYNAMIC_DISPATCH(add_squares)(in, sums, restart);
}

void taper(std::span<const float> in, float offset, const float* weights, float* out) {
  HWY_DYNAMIC_DISPATCH(taper)(in, offset, weights, out);
}

float mean_of(std::span<const float> values) { return HWY_DYNAMIC_DISPATCH(mean_of)(values); }

double sum_of_squares(std::span<const float> values) {
  return HWY_DYNAMIC_DISPATCH(sum_of_squares)(values);
}

void log_in_place(std::span<float> values, float offset) {
  HWY_DYNAMIC_DISPATCH(log_in_place)(values, offset);
}

bool all_within(std::span<const float> values, float limit) {
  return HWY_DYNAMIC_DISPATCH(all_within)(values, limit);
}

}  // namespace dormouse::kernels
#endif
