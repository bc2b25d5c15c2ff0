#include "nn/sequence.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/parallel.h"
#include "nn/forward.h"
#include "nn/kernels.h"

namespace dormouse::nn {
namespace {

void rectify(std::span<float> values) {
  for (float& value : values) value = std::max(value, 0.0F);
}

/// Lists the tiles of a block of `places` rows, whose input starts with its padding.
Jobs block_jobs(Index places, Index taps, Index dilation, Index channels, Index filters) {
  Jobs jobs{.taps = taps};
  for (Index first = 0; first < places; first += kTilePlaces) {
    for (Index p = first; p < first + kTilePlaces; ++p) jobs.offsets.push_back(p * filters);
    for (Index tap = 0; tap < taps; ++tap) {
      for (Index p = first; p < first + kTilePlaces; ++p)
        jobs.offsets.push_back((p + tap * dilation) * channels);
    }
  }
  return jobs;
}

/// A convolution along time. `weights` is filters x taps x channels.
struct RowFilter {
  const std::vector<float>& weights;
  const std::vector<float>& bias;
  Index dilation = 1;
  bool of_relu = false;  ///< It reads the ReLU of its rows.
};

/// Adds the convolution of `rows` to `sums`, in blocks that stay in the processor's cache.
void add_convolved(const Matrix& rows, const RowFilter& filter, Matrix& sums) {
  constexpr Index kBlockRows = 40 * kTilePlaces;
  const Index filters = sums.columns;
  const Index taps = std::ssize(filter.weights) / filters / rows.columns;
  // To the kernel this is a dense layer over a few rows, which need not be neighbours.
  Network one_place{.input = {taps, 1, rows.columns}, .layers = {dense(filters)}};
  one_place.layers[0].weights = filter.weights;
  one_place.layers[0].bias = filter.bias;
  const std::vector<Step> steps = fuse_layers(one_place);

  const Index padding = taps / 2 * filter.dilation;
  const Index places =
      std::min(kBlockRows, (rows.rows + kTilePlaces - 1) / kTilePlaces * kTilePlaces);
  ensure((places + 2 * padding) * std::max(rows.columns, filters) < Index{1} << 32,
         "a block whose offsets fit 32 bits");
  const Jobs jobs = block_jobs(places, taps, filter.dilation, rows.columns, filters);
  const auto add_block = [&](Index first, Index count) {
    const Buffer input = make_buffer((places + 2 * padding) * rows.columns);
    const Buffer output = make_buffer(places * filters);
    const Index begin = std::max<Index>(0, first - padding);
    const Index end = std::min(rows.rows, first + count + padding);
    const std::span<float> inner(&input[(begin - first + padding) * rows.columns],
                                 (end - begin) * rows.columns);
    std::copy_n(rows.row(begin).begin(), inner.size(), inner.begin());
    if (filter.of_relu) rectify(inner);
    run_jobs(steps.front(), jobs, input.get(), output.get());
    float* to = &sums(first, 0);
    for (Index i = 0; i < count * filters; ++i) to[i] += output[i];
  };
  // A thread's share must be worth waking it for, as on a busy machine that can take milliseconds.
  constexpr Index kBlocksPerShare = 16;
  parallel_blocks(rows.rows, kBlocksPerShare * places, [&](Index first, Index count) {
    for (Index done = 0; done < count; done += places)
      add_block(first + done, std::min(places, count - done));
  });
}

Matrix convolved(const Matrix& rows, const Layer& layer) {
  Matrix sums(rows.rows, layer.outputs);
  add_convolved(rows, {layer.weights, layer.bias}, sums);
  return sums;
}

PooledStates pool_states(const Layer& layer, const Matrix& rows) {
  const Index states = layer.outputs;
  const Index pooled = layer.pooled;
  Matrix membership(rows.rows, states);
  for (Index r = 0; r < rows.rows; ++r) std::copy_n(rows.row(r).begin(), states, &membership(r, 0));
  softmax_rows(membership);

  PooledStates found{Matrix(states, pooled), Matrix(states, pooled), std::vector<double>(states)};
  for (Index s = 0; s < states; ++s) {
    std::vector<double> sums(pooled);
    std::vector<double> squares(pooled);
    double members = 0;
    for (Index r = 0; r < rows.rows; ++r) {
      const double weight = membership(r, s);
      const float* values = &rows.values[r * rows.columns + states];
      members += weight;
      for (Index c = 0; c < pooled; ++c) {
        sums[c] += weight * values[c];
        squares[c] += weight * values[c] * values[c];
      }
    }
    found.shares[s] = members / rows.rows;
    const double size = members + kPoolPriorRows;
    for (Index c = 0; c < pooled; ++c) {
      found.means(s, c) = sums[c] / size;
      found.variances(s, c) = squares[c] / size - std::pow(sums[c] / size, 2) + kPoolVarianceFloor;
    }
  }
  return found;
}

/// Adds what a StatePool layer does to each row.
void add_pooled(const Layer& layer, const PooledStates& pool, Matrix& rows) {
  const Index states = layer.outputs;
  const auto& [means, variances, shares] = pool;
  std::vector<float> statistics = means.values;
  for (const float variance : variances.values) statistics.push_back(std::log(variance));
  for (const double share : shares) statistics.push_back(std::log(share + kPoolShareFloor));

  std::vector<float> shift = layer.bias;
  std::vector<float> distance_weights;
  auto weight = layer.weights.begin();
  for (float& sum : shift) {
    for (const float statistic : statistics) sum += *weight++ * statistic * kPoolStatisticScale;
    for (Index s = 0; s < states; ++s) distance_weights.push_back(*weight++);
  }

  Matrix distances(rows.rows, states);
  for (Index r = 0; r < rows.rows; ++r) {
    for (Index s = 0; s < states; ++s) {
      float sum = 0;
      for (Index c = 0; c < layer.pooled; ++c) {
        const float deviation = rows(r, states + c) - means(s, c);
        sum += deviation * deviation / variances(s, c);
      }
      distances(r, s) = std::log(1 + sum / layer.pooled);
    }
  }
  add_convolved(distances, {distance_weights, shift}, rows);
}

}  // namespace

bool runs_on_rows(const Layer& layer, Shape input) {
  // This is far above any real network. It bounds what a damaged file can make us allocate.
  constexpr Index kMaxReach = 1 << 16;
  const Index taps = layer.kernel.time;
  const bool is_centred = taps % 2 == 1 && layer.kernel.width == 1;
  switch (layer.kind) {
    case Layer::Kind::Convolution:
      return is_centred && layer.stride == Extent{} && layer.padding == Extent{taps / 2, 0};
    case Layer::Kind::Residual:
      return is_centred && taps * layer.dilation <= kMaxReach;
    case Layer::Kind::StatePool:
      return layer.outputs + layer.pooled <= input.channels;
    default:
      return layer.kind == Layer::Kind::Relu || layer.kind == Layer::Kind::Dropout;
  }
}

bool runs_on_sequences(const Network& network) {
  const std::vector<Shape> shapes = network.shapes();
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    if (!runs_on_rows(network.layers[i], i == 0 ? network.input : shapes[i - 1])) return false;
  }
  return network.input.time == 1 && network.input.width == 1 && !shapes.empty() &&
         network.layers.back().kind == Layer::Kind::Convolution;
}

Index reach_of(const Network& network) {
  Index reach = 0;
  for (const Layer& layer : network.layers) reach += layer.kernel.time / 2 * layer.dilation;
  return reach;
}

SequenceOutput forward_sequence(const Network& network, Matrix rows,
                                std::vector<PooledStates> pools) {
  ensure(runs_on_sequences(network), "a network of whole sequences");
  ensure(rows.columns == network.input.channels && rows.rows > 0, "rows that fit the network");
  std::size_t pool = 0;
  Matrix before;  // Its memory serves every layer.
  for (const Layer& layer : std::span(network.layers).first(network.layers.size() - 1)) {
    if (layer.kind == Layer::Kind::Convolution) {
      rows = convolved(rows, layer);
    } else if (layer.kind == Layer::Kind::Residual) {
      before = rows;
      add_convolved(before, {layer.weights, layer.bias, layer.dilation, true}, rows);
    } else if (layer.kind == Layer::Kind::StatePool) {
      if (pool == pools.size()) pools.push_back(pool_states(layer, rows));
      add_pooled(layer, pools[pool++], rows);
    } else if (layer.kind == Layer::Kind::Relu) {
      rectify(rows.values);
    }
  }
  Matrix logits = convolved(rows, network.layers.back());
  return {std::move(logits), std::move(rows), std::move(pools)};
}

}  // namespace dormouse::nn
