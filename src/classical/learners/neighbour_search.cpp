#include "classical/learners/neighbour_search.h"

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <limits>
#include <numeric>

// Highway includes this file again for each instruction set. Those left out add nothing here.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "classical/learners/neighbour_search.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dormouse::classical::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::ScalableTag<float>;
using Integers = hn::RebindToSigned<Floats>;
using Distances = hn::Vec<Floats>;
using Positions = hn::Vec<Integers>;
constexpr Index kTile = NeighbourIndex::kTile;

/// Working memory for as many queries as a vector has lanes. Each entry is a vector.
struct Batch {
  float* keys;
  float* queries;           ///< columns
  float* sums;              ///< partial sums x kTile
  float* nearest;           ///< distinct subspaces x k squared distances, rising
  std::int32_t* positions;  ///< of those examples in the index's order
};

HWY_INLINE void fill_sums(const NeighbourIndex& index, Index tile, Batch batch) {
  const Floats d;
  const Index lanes = hn::Lanes(d);
  const float* examples = &index.tiles[tile * index.columns * kTile];
  float* out = batch.sums + kTile * lanes;
  for (const NeighbourIndex::Step step : index.steps) {
    const auto query = hn::Load(d, batch.queries + step.column * lanes);
    const float* from = batch.sums + step.from * kTile * lanes;
    for (Index i = 0; i < kTile; ++i, out += lanes) {
      const auto difference = hn::Sub(query, hn::Set(d, examples[step.column * kTile + i]));
      hn::Store(hn::MulAdd(difference, difference, hn::Load(d, from + i * lanes)), d, out);
    }
  }
}

/// A scan downward meets earlier examples than any so far, and those win ties.
template <bool kDown>
HWY_INLINE hn::Mask<Floats> beats(Distances candidate, Distances known) {
  return kDown ? hn::Le(candidate, known) : hn::Lt(candidate, known);
}

template <bool kDown>
HWY_INLINE void keep_nearer(Distances candidate, Positions position, Distances& best,
                            Positions& best_position) {
  const auto wins = hn::RebindMask(Integers(), beats<kDown>(candidate, best));
  best_position = hn::IfThenElse(wins, position, best_position);
  best = hn::Min(candidate, best);
}

/// Puts a candidate in its place among the `k` nearest, and moves the farther ones along.
template <bool kDown>
HWY_INLINE void insert(Distances candidate, Positions position, Index k, float* nearest,
                       std::int32_t* positions) {
  const Floats d;
  const Integers di;
  const Index lanes = hn::Lanes(d);
  if (hn::AllFalse(d, beats<kDown>(candidate, hn::Load(d, nearest + (k - 1) * lanes)))) return;
  Distances carried = candidate;
  for (Index at = 0; at < k * lanes; at += lanes) {
    const Distances known = hn::Load(d, nearest + at);
    const Positions known_position = hn::Load(di, positions + at);
    const auto moves = hn::RebindMask(di, beats<kDown>(candidate, known));
    hn::Store(hn::Min(carried, known), d, nearest + at);
    hn::Store(hn::IfThenElse(moves, position, known_position), di, positions + at);
    carried = hn::Max(carried, known);
    position = hn::IfThenElse(moves, known_position, position);
  }
}

/// Measures a tile's examples. Returns each query's farthest neighbour in any subspace.
template <bool kDown>
Distances scan(const NeighbourIndex& index, Index tile, Batch batch) {
  static_assert(kTile == 4);
  fill_sums(index, tile, batch);
  const Floats d;
  const Integers di;
  const Index lanes = hn::Lanes(d);
  const Index k = index.k;
  const Index groups = index.groups;
  // The examples in the order of the scan.
  const Index i0 = kDown ? 3 : 0, i1 = kDown ? 2 : 1, i2 = kDown ? 1 : 2, i3 = kDown ? 0 : 3;
  const Positions p0 = hn::Set(di, tile * kTile + i0), p1 = hn::Set(di, tile * kTile + i1),
                  p2 = hn::Set(di, tile * kTile + i2), p3 = hn::Set(di, tile * kTile + i3);
  Distances farthest = hn::Zero(d);
  float* nearest = batch.nearest;
  std::int32_t* positions = batch.positions;
  const std::int32_t* const end = index.terms.data() + index.terms.size();
  for (const std::int32_t* terms = index.terms.data(); terms < end; terms += groups) {
    const float* sum = batch.sums + terms[0] * kTile * lanes;
    Distances d0 = hn::Load(d, sum + i0 * lanes), d1 = hn::Load(d, sum + i1 * lanes),
              d2 = hn::Load(d, sum + i2 * lanes), d3 = hn::Load(d, sum + i3 * lanes);
    for (Index group = 1; group < groups; ++group) {
      sum = batch.sums + terms[group] * kTile * lanes;
      d0 = hn::Add(d0, hn::Load(d, sum + i0 * lanes));
      d1 = hn::Add(d1, hn::Load(d, sum + i1 * lanes));
      d2 = hn::Add(d2, hn::Load(d, sum + i2 * lanes));
      d3 = hn::Add(d3, hn::Load(d, sum + i3 * lanes));
    }
    if (k == 1) {
      Distances best = hn::Load(d, nearest);
      Positions position = hn::Load(di, positions);
      keep_nearer<kDown>(d0, p0, best, position);
      keep_nearer<kDown>(d1, p1, best, position);
      keep_nearer<kDown>(d2, p2, best, position);
      keep_nearer<kDown>(d3, p3, best, position);
      hn::Store(best, d, nearest);
      hn::Store(position, di, positions);
    } else {
      insert<kDown>(d0, p0, k, nearest, positions);
      insert<kDown>(d1, p1, k, nearest, positions);
      insert<kDown>(d2, p2, k, nearest, positions);
      insert<kDown>(d3, p3, k, nearest, positions);
    }
    nearest += k * lanes;
    positions += k * lanes;
    farthest = hn::Max(farthest, hn::Load(d, nearest - lanes));
  }
  return farthest;
}

/// Whether examples at least `gap` away in the sorted column can still be some query's neighbours.
HWY_INLINE bool within_reach(Distances gap, Distances farthest) {
  gap = hn::Max(gap, hn::Zero(Floats()));
  return !hn::AllFalse(Floats(), hn::Le(hn::Mul(gap, gap), farthest));
}

/// Scans outward, both ways, from the middle query's place in the sorted column.
void search(const NeighbourIndex& index, Batch batch) {
  const Floats d;
  const std::vector<float>& keys = index.keys;
  const Index tiles = (std::ssize(keys) + kTile - 1) / kTile;
  const Index place = std::ranges::lower_bound(keys, batch.keys[hn::Lanes(d) / 2]) - keys.begin();
  const Distances own = hn::Load(d, batch.keys);
  Distances farthest = hn::Set(d, std::numeric_limits<float>::infinity());
  Index up = place / kTile;
  Index down = up - 1;
  for (Index span = 0; span != up - down;) {
    span = up - down;
    if (up < tiles && within_reach(hn::Sub(hn::Set(d, keys[up * kTile]), own), farthest)) {
      farthest = scan<false>(index, up++, batch);
    }
    if (down >= 0 &&
        within_reach(hn::Sub(own, hn::Set(d, keys[(down + 1) * kTile - 1])), farthest)) {
      farthest = scan<true>(index, down--, batch);
    }
  }
}

/// `order` lists the queries by the sorted column, so that those of a batch stop together.
void search_in_order(const NeighbourIndex& index, const Matrix& queries,
                     std::span<const Index> order, const NeighbourVisitor& visit) {
  const Index lanes = hn::Lanes(Floats());
  const Index slots = std::ssize(index.terms) / index.groups * index.k * lanes;
  const auto keys = hwy::AllocateAligned<float>(lanes);
  const auto values = hwy::AllocateAligned<float>(index.columns * lanes);
  const auto sums = hwy::AllocateAligned<float>((index.steps.size() + 1) * kTile * lanes);
  const auto nearest = hwy::AllocateAligned<float>(slots);
  const auto positions = hwy::AllocateAligned<std::int32_t>(slots);
  std::fill_n(sums.get(), kTile * lanes, 0);
  std::fill_n(positions.get(), slots, 0);
  std::vector<std::int32_t> neighbours(index.distinct.size() * index.k);

  for (Index first = 0; first < queries.rows; first += lanes) {
    const Index count = std::min(lanes, queries.rows - first);
    for (Index lane = 0; lane < lanes; ++lane) {
      const auto query = queries.row(order[first + std::min(lane, count - 1)]);
      keys[lane] = index.key_of(query);
      for (Index j = 0; j < index.columns; ++j) values[j * lanes + lane] = query[j];
    }
    std::fill_n(nearest.get(), slots, std::numeric_limits<float>::infinity());
    search(index, {keys.get(), values.get(), sums.get(), nearest.get(), positions.get()});
    for (Index lane = 0; lane < count; ++lane) {
      auto out = neighbours.begin();
      for (const Index row : index.distinct) {
        for (Index slot = row * index.k; slot < (row + 1) * index.k; ++slot) {
          *out++ = index.order[positions[slot * lanes + lane]];
        }
      }
      visit(order[first + lane], neighbours);
    }
  }
}

}  // namespace dormouse::classical::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dormouse::classical {

HWY_EXPORT(search_in_order);

void find_neighbours(const NeighbourIndex& index, const Matrix& queries,
                     const NeighbourVisitor& visit) {
  std::vector<Index> order(queries.rows);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index i) { return index.key_of(queries.row(i)); });
  HWY_DYNAMIC_DISPATCH(search_in_order)(index, queries, order, visit);
}

}  // namespace dormouse::classical
#endif
