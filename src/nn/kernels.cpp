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

/// Computes `Vectors` vectors of filters, from `filter` on, at `Places` places of a tile. The sums
/// stay in registers, and each is added up in the same order wherever in a tile it falls.
template <class D, int Places, int Vectors>
HWY_NOINLINE void convolve_tile(const Step& step, const Jobs& jobs, const std::uint32_t* tile,
                                Index filter, const float* input, float* output) {
  const D d;
  constexpr Index lanes = hn::MaxLanes(D());
  const Index tap_size = step.tap_size();
  const Index start = step.filter_start(filter);
  const Index next_vector = lanes == kPanelFilters ? step.fan_in() * kPanelFilters : lanes;
  const float* weights = &step.weights[start + jobs.first_tap * tap_size * kPanelFilters];

  hn::Vec<D> sums[Vectors][Places];
  HWY_UNROLL(2) for (int v = 0; v < Vectors; ++v) {
    const auto bias = hn::LoadU(d, &step.bias[filter + v * lanes]);
    HWY_UNROLL(12) for (int p = 0; p < Places; ++p) sums[v][p] = bias;
  }
  for (Index tap = 1; tap <= jobs.taps; ++tap) {
    const float* from[Places];
    HWY_UNROLL(12) for (int p = 0; p < Places; ++p) from[p] = input + tile[tap * kTilePlaces + p];
    for (Index i = 0; i < tap_size; ++i, weights += kPanelFilters) {
      hn::Vec<D> factors[Vectors];
      HWY_UNROLL(2) for (int v = 0; v < Vectors; ++v) {
        factors[v] = hn::Load(d, weights + v * next_vector);
      }
      HWY_UNROLL(12) for (int p = 0; p < Places; ++p) {
        const auto value = hn::Set(d, from[p][i]);
        HWY_UNROLL(2) for (int v = 0; v < Vectors; ++v) {
          sums[v][p] = hn::MulAdd(value, factors[v], sums[v][p]);
        }
      }
    }
  }

  const auto floor = hn::Set(d, floor_of(step));
  const bool pairs = step.pairs;
  const Index room = step.output.channels - filter;
  HWY_UNROLL(2) for (int v = 0; v < Vectors; ++v) {
    float* to = output + filter + v * lanes;
    HWY_UNROLL(6) for (int p = 0; p < Places; p += 2) {
      const auto left = hn::Max(floor, sums[v][p]);
      if (pairs) {
        store(hn::Max(left, sums[v][p + 1]), d, to + tile[p], room - v * lanes);
      } else {
        store(left, d, to + tile[p], room - v * lanes);
        store(hn::Max(floor, sums[v][p + 1]), d, to + tile[p + 1], room - v * lanes);
      }
    }
  }
}

void convolve(const Step& step, const Jobs& jobs, const float* input, float* output) {
  constexpr Index lanes = hn::MaxLanes(Wide());
  // Two vectors at each of twelve places take the 32 registers that come with the widest vectors.
  constexpr int places = lanes == kPanelFilters ? kTilePlaces : kTilePlaces / 2;
  // A run of tiles is short enough for its input to stay in the cache while the filters go by.
  constexpr Index kRunTiles = 16;
  const Index tile_size = (1 + jobs.taps) * kTilePlaces;
  const Index size = std::ssize(jobs.offsets);
  for (Index run = 0; run < size; run += kRunTiles * tile_size) {
    const Index run_end = std::min(size, run + kRunTiles * tile_size);
    for (Index filter = 0; filter < step.output.channels; filter += 2 * lanes) {
      const Index left = step.output.channels - filter;
      for (Index at = run; at < run_end; at += tile_size) {
        const std::uint32_t* tile = &jobs.offsets[at];
        if (left > lanes) {
          for (Index p = 0; p < kTilePlaces; p += places) {
            convolve_tile<Wide, places, 2>(step, jobs, tile + p, filter, input, output);
          }
        } else if (left > kPanelFilters / 2) {
          convolve_tile<Wide, kTilePlaces, 1>(step, jobs, tile, filter, input, output);
        } else {
          convolve_tile<Narrow, kTilePlaces, 1>(step, jobs, tile, filter, input, output);
        }
      }
    }
  }
}

void pool(const Step& step, const Jobs& jobs, const float* input, float* output) {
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

void run_kernel(const Step& step, const Jobs& jobs, const float* input, float* output) {
  switch (step.kind) {
    case Step::Kind::Convolve:
      return convolve(step, jobs, input, output);
    case Step::Kind::Pool:
      return pool(step, jobs, input, output);
    case Step::Kind::Scale:
      return scale(step, jobs, input, output);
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
