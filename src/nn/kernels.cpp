// Highway compiles this file once for each instruction set, and picks one at run time.

#include "nn/kernels.h"

#include <limits>

// The kernels keep vectors in arrays, which those of no fixed size cannot be. SSSE3 would add
// only compile time.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nn/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dormouse::nn::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::CappedTag<float, kPanelFilters>;
using Narrow = hn::CappedTag<float, kPanelFilters / 2>;

/// Returns the lower limit of a step's results: zero with a ReLU, and otherwise minus infinity.
float floor_of(const Step& step) { return step.relu ? 0 : -std::numeric_limits<float>::infinity(); }

/// Stores a vector at `to`, or only its first `room` values if it has more.
template <class D>
HWY_INLINE void store(hn::Vec<D> values, D d, float* to, Index room) {
  if (room >= static_cast<Index>(hn::Lanes(d))) {
    hn::StoreU(values, d, to);
  } else {
    hn::BlendedStore(values, hn::FirstN(d, room), d, to);
  }
}

#include "nn/convolutions.inc"

/// Pools two rows into one, which is by far the commonest pooling.
void pool_row_pairs(const Step& step, const Jobs& jobs, const float* input, float* output) {
  const float floor = floor_of(step);
  const Index size = step.row_size();
  for (Index at = 0; at < std::ssize(jobs.offsets); at += 3) {
    float* HWY_RESTRICT to = output + jobs.offsets[at];
    const float* first = input + jobs.offsets[at + 1];
    const float* second = input + jobs.offsets[at + 2];
    for (Index i = 0; i < size; i += hn::MaxLanes(Wide())) {
      const auto larger = hn::Max(hn::LoadU(Wide(), first + i), hn::LoadU(Wide(), second + i));
      store(hn::Max(hn::Set(Wide(), floor), larger), Wide(), to + i, size - i);
    }
  }
}

void pool(const Step& step, const Jobs& jobs, const float* input, float* output) {
  if (step.kernel.width == 1 && jobs.taps == 2) return pool_row_pairs(step, jobs, input, output);
  const Wide d;
  constexpr Index lanes = hn::MaxLanes(Wide());
  const auto floor = hn::Set(d, floor_of(step));
  // Pooled along time alone, a row is one long place.
  const Index across = step.kernel.width;
  const Index place_size = across == 1 ? step.row_size() : step.output.channels;
  const Index row_size = step.row_size();
  const Index taps = jobs.taps;
  for (Index at = 0; at < std::ssize(jobs.offsets); at += 1 + taps) {
    const std::uint32_t* job = &jobs.offsets[at];
    for (Index place = 0; place < row_size; place += place_size) {
      for (Index i = 0; i < place_size; i += lanes) {
        auto largest = floor;
        for (Index x = 0; x < across; ++x) {
          const float* from = input + place * across + x * place_size + i;
          for (Index tap = 1; tap <= taps; ++tap) {
            largest = hn::Max(largest, hn::LoadU(d, from + job[tap]));
          }
        }
        store(largest, d, output + job[0] + place + i, place_size - i);
      }
    }
  }
}

/// Runs a Scale step. The loop is simple enough for the compiler to vectorize.
void scale(const Step& step, const Jobs& jobs, const float* input, float* output) {
  const float floor = floor_of(step);
  const Index size = step.row_size();
  const float* factors = step.scale.data();
  const float* bias = &step.bias[jobs.first_tap * size];
  for (Index at = 0; at < std::ssize(jobs.offsets); at += 2) {
    float* HWY_RESTRICT to = output + jobs.offsets[at];
    const float* from = input + jobs.offsets[at + 1];
    for (Index i = 0; i < size; ++i) to[i] = std::max(from[i] * factors[i] + bias[i], floor);
  }
}

/// `Taps` is the number of taps, or -1 for any.
template <Index Taps>
void sum_taps(const Step& step, const Jobs& jobs, const float* input, float* output) {
  const Wide d;
  const auto floor = hn::Set(d, floor_of(step));
  const Index taps = Taps >= 0 ? Taps : jobs.taps;
  const Index channels = step.output.channels;
  const Index size = step.row_size();
  const bool pairs = step.pairs;
  for (Index at = 0; at < std::ssize(jobs.offsets); at += 1 + taps) {
    const std::uint32_t* job = &jobs.offsets[at];
    const auto sum_at = [&](Index place) HWY_ATTR {
      auto sum = taps > 0 ? hn::LoadU(d, input + job[1] + place) : hn::Zero(d);
      for (Index tap = 2; tap <= taps; ++tap)
        sum = hn::Add(sum, hn::LoadU(d, input + job[tap] + place));
      return sum;
    };
    for (Index c = 0; c < channels; c += hn::MaxLanes(d)) {
      const auto bias = hn::LoadU(d, &step.bias[c]);
      for (Index place = 0; place < size; place += channels) {
        const auto sum = pairs ? hn::Max(sum_at(2 * place + c), sum_at(2 * place + channels + c))
                               : sum_at(place + c);
        store(hn::Max(floor, hn::Add(sum, bias)), d, output + job[0] + place + c, channels - c);
      }
    }
  }
}

/// Transforms each six neighbours of a padded row for Winograd's method.
void spread(const Step& step, const Jobs& jobs, const float* input, float* output) {
  const Wide d;
  const Index channels = step.input.channels;
  const Index last_start = step.kernel.width - kSpreadValues;
  for (Index at = 0; at < std::ssize(jobs.offsets); at += 2) {
    for (Index group = 0; group * kSpreadValues < step.output.width; ++group) {
      const float* from =
          input + jobs.offsets[at + 1] + std::min(group * kSpreadOutputs, last_start) * channels;
      float* to = output + jobs.offsets[at] + group * kSpreadValues * channels;
      for (Index c = 0; c < channels; c += hn::MaxLanes(d)) {
        const auto x = [&](Index i) HWY_ATTR { return hn::LoadU(d, from + i * channels + c); };
        const auto x1 = x(1), x2 = x(2), x3 = x(3), x4 = x(4);
        const auto two = hn::Set(d, 2), four = hn::Set(d, 4), five = hn::Set(d, 5);
        const auto near_even = hn::NegMulAdd(four, x2, x4), near_odd = hn::NegMulAdd(four, x1, x3);
        const auto far_even = hn::Sub(x4, x2), far_odd = hn::Sub(x3, x1);
        const hn::Vec<Wide> values[] = {hn::MulAdd(four, x(0), hn::NegMulAdd(five, x2, x4)),
                                        hn::Add(near_even, near_odd),
                                        hn::Sub(near_even, near_odd),
                                        hn::MulAdd(two, far_odd, far_even),
                                        hn::NegMulAdd(two, far_odd, far_even),
                                        hn::MulAdd(four, x1, hn::NegMulAdd(five, x3, x(5)))};
        HWY_UNROLL(6)
        for (Index i = 0; i < kSpreadValues; ++i)
          store(values[i], d, to + i * channels + c, channels - c);
      }
    }
  }
}

void run_kernel(const Step& step, const Jobs& jobs, const float* input, float* output) {
  switch (step.kind) {
    case Step::Kind::Convolve:
      return convolve(step, jobs, input, output);
    case Step::Kind::Pool:
      return pool(step, jobs, input, output);
    case Step::Kind::Scale:
      return scale(step, jobs, input, output);
    case Step::Kind::SumTaps:
      return (jobs.taps == 2   ? sum_taps<2>
              : jobs.taps == 3 ? sum_taps<3>
                               : sum_taps<-1>)(step, jobs, input, output);
    case Step::Kind::Spread:
      return spread(step, jobs, input, output);
  }
}

}  // namespace
}  // namespace dormouse::nn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dormouse::nn {

HWY_EXPORT(run_kernel);

void run_jobs(const Step& step, const Jobs& jobs, const float* input, float* output) {
  HWY_DYNAMIC_DISPATCH(run_kernel)(step, jobs, input, output);
}

}  // namespace dormouse::nn
#endif
