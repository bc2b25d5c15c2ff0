// The convolutions of nn/kernels.cpp, which includes this once for each instruction set.

template <class D, int Places, int Vectors>
using Sums = hn::Vec<D>[Vectors][Places];

/// Starts the sums of `Vectors` vectors of filters, from `filter` on, at their bias.
template <class D, int Places, int Vectors>
HWY_INLINE void start_sums(const Step& step, Index filter, Sums<D, Places, Vectors>& sums) {
  HWY_UNROLL(2) for (int v = 0; v < Vectors; ++v) {
    const auto bias = hn::LoadU(D(), &step.bias[filter + v * hn::MaxLanes(D())]);
    HWY_UNROLL(12) for (int p = 0; p < Places; ++p) sums[v][p] = bias;
  }
}

/// Adds the products of `count` values of each tap, from the value `first` on. The sums stay in
/// registers, and each is added up in the same order wherever in a tile it falls.
template <class D, int Places, int Vectors>
HWY_INLINE void add_products(const Step& step, const Jobs& jobs, const std::uint32_t* tile,
                             Index filter, const float* input, Index first, Index count,
                             Sums<D, Places, Vectors>& sums) {
  const D d;
  constexpr Index lanes = hn::MaxLanes(D());
  const Index next_vector = lanes == kPanelFilters ? step.fan_in() * kPanelFilters : lanes;
  const float* own_weights = &step.weights[step.filter_start(filter)];
  for (Index tap = 0; tap < jobs.taps; ++tap) {
    const float* weights =
        own_weights + ((jobs.first_tap + tap) * step.tap_size() + first) * kPanelFilters;
    const float* from[Places];
    HWY_UNROLL(12)
    for (int p = 0; p < Places; ++p) from[p] = input + first + tile[(tap + 1) * kTilePlaces + p];
    for (Index i = 0; i < count; ++i, weights += kPanelFilters) {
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
}

template <class D, int Places, int Vectors>
HWY_INLINE void store_sums(const Step& step, const std::uint32_t* tile, Index filter,
                           const Sums<D, Places, Vectors>& sums, float* output) {
  const D d;
  constexpr Index lanes = hn::MaxLanes(D());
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

template <class D, int Places, int Vectors>
HWY_NOINLINE void direct_tile(const Step& step, const Jobs& jobs, const std::uint32_t* tile,
                              Index filter, const float* input, float* output) {
  Sums<D, Places, Vectors> sums;
  start_sums<D, Places, Vectors>(step, filter, sums);
  add_products<D, Places, Vectors>(step, jobs, tile, filter, input, 0, step.tap_size(), sums);
  store_sums<D, Places, Vectors>(step, tile, filter, sums, output);
}

/// Computes one vector of filters at all the tiles of jobs that slide. Each value is loaded once
/// for the three places that it reaches. `Channels` is the number of input channels, or 0 for any.
template <class D, Index Channels>
HWY_NOINLINE void sliding_tiles(const Step& step, const Jobs& jobs, Index filter,
                                const float* input, float* output) {
  const D d;
  const Index channels = Channels > 0 ? Channels : step.input.channels;
  const Index size = channels * kPanelFilters;
  const Index taps = jobs.taps;
  const float* first_weights = &step.weights[step.filter_start(filter) + jobs.first_tap * 3 * size];
  const std::uint32_t* end = jobs.offsets.data() + jobs.offsets.size();
  for (const std::uint32_t* tile = jobs.offsets.data(); tile < end;
       tile += (1 + taps) * kTilePlaces) {
    Sums<D, kTilePlaces, 1> sums;
    start_sums<D, kTilePlaces, 1>(step, filter, sums);
    for (Index tap = 0; tap < taps; ++tap) {
      const float* from = input + tile[(tap + 1) * kTilePlaces];
      const float* weights = first_weights + tap * 3 * size;
      HWY_UNROLL(1) for (Index c = 0; c < channels; ++c, ++from, weights += kPanelFilters) {
        const hn::Vec<D> factors[] = {hn::Load(d, weights), hn::Load(d, weights + size),
                                      hn::Load(d, weights + 2 * size)};
        HWY_UNROLL(14) for (int x = 0; x < kTilePlaces + 2; ++x) {
          const auto value = hn::Set(d, from[x * channels]);
          HWY_UNROLL(3) for (int k = 0; k < 3; ++k) {
            if (x - k >= 0 && x - k < kTilePlaces)
              sums[0][x - k] = hn::MulAdd(value, factors[k], sums[0][x - k]);
          }
        }
      }
    }
    store_sums<D, kTilePlaces, 1>(step, tile, filter, sums, output);
  }
}

/// Each place of the tile is a group of `kSpreadOutputs` outputs.
template <class D, int Places, int Vectors>
HWY_NOINLINE void winograd_tile(const Step& step, const Jobs& jobs, const std::uint32_t* tile,
                                Index filter, const float* input, float* output) {
  const D d;
  constexpr Index lanes = hn::MaxLanes(D());
  const Index channels = step.input.channels;
  HWY_ALIGN float products[Vectors][Places][kSpreadValues][lanes];
  HWY_UNROLL(1) for (Index value = 0; value < kSpreadValues; ++value) {
    Sums<D, Places, Vectors> sums;
    HWY_UNROLL(2) for (int v = 0; v < Vectors; ++v) {
      HWY_UNROLL(12) for (int p = 0; p < Places; ++p) sums[v][p] = hn::Zero(d);
    }
    add_products<D, Places, Vectors>(step, jobs, tile, filter, input, value * channels, channels,
                                     sums);
    HWY_UNROLL(2) for (int v = 0; v < Vectors; ++v) {
      HWY_UNROLL(12)
      for (int p = 0; p < Places; ++p) hn::Store(sums[v][p], d, products[v][p][value]);
    }
  }
  const auto floor = hn::Set(d, floor_of(step));
  const Index next = step.output.channels;
  const bool pairs = step.pairs;
  for (int v = 0; v < Vectors; ++v) {
    const Index room = next - filter - v * lanes;
    const auto bias = hn::LoadU(d, &step.bias[filter + v * lanes]);
    HWY_UNROLL(1) for (int p = 0; p < Places; ++p) {
      const auto m = [&](int value) HWY_ATTR { return hn::Load(d, products[v][p][value]); };
      const auto near_sum = hn::Add(hn::Add(m(1), m(2)), bias);
      const auto near_change = hn::Add(hn::Sub(m(1), m(2)), bias);
      const auto far_sum = hn::Add(m(3), m(4));
      const auto far_change = hn::Sub(m(3), m(4));
      const auto y0 = hn::Max(floor, hn::Add(hn::Add(m(0), near_sum), far_sum));
      const auto y1 = hn::MulAdd(hn::Set(d, 2), far_change, near_change);
      const auto y2 = hn::Max(floor, hn::MulAdd(hn::Set(d, 4), far_sum, near_sum));
      const auto y3 = hn::Add(hn::MulAdd(hn::Set(d, 8), far_change, near_change), m(5));
      float* to = output + tile[p] + filter + v * lanes;
      if (pairs) {
        store(hn::Max(y0, y1), d, to, room);
        store(hn::Max(y2, y3), d, to + next, room);
      } else {
        store(y0, d, to, room);
        store(hn::Max(floor, y1), d, to + next, room);
        store(y2, d, to + 2 * next, room);
        store(hn::Max(floor, y3), d, to + 3 * next, room);
      }
    }
  }
}

template <class D, int Places, int Vectors>
void convolve_tile(const Step& step, const Jobs& jobs, const std::uint32_t* tile, Index filter,
                   const float* input, float* output) {
  const auto compute = step.method == Step::Method::Winograd ? winograd_tile<D, Places, Vectors>
                                                             : direct_tile<D, Places, Vectors>;
  for (Index p = 0; p < kTilePlaces; p += Places)
    compute(step, jobs, tile + p, filter, input, output);
}

template <class D>
void slide(const Step& step, const Jobs& jobs, const float* input, float* output) {
  // The first layers of the published networks get code with fixed offsets.
  const auto compute = step.input.channels == 1   ? sliding_tiles<D, 1>
                       : step.input.channels == 8 ? sliding_tiles<D, 8>
                                                  : sliding_tiles<D, 0>;
  for (Index filter = 0; filter < step.output.channels; filter += hn::MaxLanes(D()))
    compute(step, jobs, filter, input, output);
}

void convolve(const Step& step, const Jobs& jobs, const float* input, float* output) {
  if (jobs.slides) {
    const bool is_wide = step.output.channels > kPanelFilters / 2;
    return is_wide ? slide<Wide>(step, jobs, input, output)
                   : slide<Narrow>(step, jobs, input, output);
  }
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
          convolve_tile<Wide, places, 2>(step, jobs, tile, filter, input, output);
        } else if (left > kPanelFilters / 2) {
          convolve_tile<Wide, kTilePlaces, 1>(step, jobs, tile, filter, input, output);
        } else {
          convolve_tile<Narrow, kTilePlaces, 1>(step, jobs, tile, filter, input, output);
        }
      }
    }
  }
}
