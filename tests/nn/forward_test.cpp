#include "nn/forward.h"

#include <hwy/targets.h>

#include <cmath>

#include "core/parallel.h"
#include "networks.h"
#include "nn/schedule.h"
#include "nn/shortcuts.h"
#include "support/support.h"

namespace dormouse::nn {
namespace {

using Kind = Layer::Kind;
using Values = std::vector<double>;

double convolved(const Layer& layer, Shape in, const double* x, Index time, Index width,
                 Index filter) {
  const Extent kernel = layer.kernel;
  double sum = layer.bias[filter];
  for (Index i = 0; i < kernel.time; ++i) {
    for (Index j = 0; j < kernel.width; ++j) {
      const Index t = time * layer.stride.time - layer.padding.time + i;
      const Index w = width * layer.stride.width - layer.padding.width + j;
      if (t < 0 || t >= in.time || w < 0 || w >= in.width) continue;
      const float* weights =
          &layer.weights[((filter * kernel.time + i) * kernel.width + j) * in.channels];
      const double* values = x + (t * in.width + w) * in.channels;
      for (Index c = 0; c < in.channels; ++c) sum += weights[c] * values[c];
    }
  }
  return sum;
}

/// Value `i` of a layer's output, straight from its definition.
double by_definition(const Layer& layer, Shape in, Shape out, const double* x, Index i) {
  const Index c = i % out.channels;
  const Index width = i / out.channels % out.width;
  const Index time = i / out.channels / out.width;
  switch (layer.kind) {
    case Kind::Offset:
      return x[i] + layer.bias[i];
    case Kind::Convolution:
      return convolved(layer, in, x, time, width, c);
    case Kind::BatchNorm:
      return (x[i] - layer.mean[c]) / std::sqrt(layer.variance[c] + layer.epsilon) *
                 layer.weights[c] +
             layer.bias[c];
    case Kind::Relu:
      return std::max(x[i], 0.0);
    case Kind::MaxPool: {
      double largest = -HUGE_VAL;
      for (Index t = time * layer.kernel.time; t < (time + 1) * layer.kernel.time; ++t) {
        for (Index w = width * layer.kernel.width; w < (width + 1) * layer.kernel.width; ++w) {
          largest = std::max(largest, x[(t * in.width + w) * in.channels + c]);
        }
      }
      return largest;
    }
    case Kind::Dense: {
      const Index size = in.size();
      const float* weights = &layer.weights[c * size];
      double sum = layer.bias[c];
      for (Index j = 0; j < size; ++j) sum += weights[j] * x[j];
      return sum;
    }
    default:
      break;
  }
  return x[i];
}

/// A network with a random strip of input.
struct Problem {
  Network network;
  Index windows;
  Index hop;
  Index row_size;
  std::vector<float> strip;

  Problem(const Network& layers, Index window_count, Index hop_rows, Random random = Random(1))
      : network(test::with_random_parameters(layers, random.stream("parameters"))),
        windows(window_count),
        hop(hop_rows),
        row_size(layers.input.width * layers.input.channels),
        strip(((windows - 1) * hop + layers.input.time) * row_size) {
    for (float& value : strip) value = random.uniform(-2, 2);
  }

  Matrix logits() const {
    return forward(network, windows, hop, [&](Index first, Index count, std::span<float> to) {
      ASSERT_LE(first + count, windows);
      ASSERT_EQ(std::ssize(to), ((count - 1) * hop + network.input.time) * row_size);
      std::copy_n(&strip[first * hop * row_size], to.size(), to.begin());
    });
  }

  Values expected(Index window) const {
    Shape in = network.input;
    const float* first = &strip[window * hop * row_size];
    Values values(first, first + in.size());
    const std::vector<Shape> shapes = network.shapes();
    for (std::size_t l = 0; l < shapes.size(); ++l) {
      Values next(shapes[l].size());
      for (Index i = 0; i < std::ssize(next); ++i) {
        next[i] = by_definition(network.layers[l], in, shapes[l], values.data(), i);
      }
      values = std::move(next);
      in = shapes[l];
    }
    return values;
  }
};

/// Checks every `stride`th window from the last back, with each instruction set of this machine.
void expect_correct(const Problem& problem, Index stride = 1) {
  std::vector<std::pair<std::string, Matrix>> results;
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    results.emplace_back(hwy::TargetName(target), problem.logits());
  }
  hwy::SetSupportedTargetsForTest(0);
  ASSERT_FALSE(results.empty());
  for (Index window = problem.windows - 1; window >= 0; window -= stride) {
    const Values expected = problem.expected(window);
    for (const auto& [target, logits] : results) {
      ASSERT_EQ(logits.columns, std::ssize(expected));
      for (Index c = 0; c < logits.columns; ++c) {
        ASSERT_NEAR(logits(window, c), expected[c], 2e-5 * (1 + std::abs(expected[c])))
            << target << ", window " << window;
      }
    }
  }
}

Layer random_layer(Random& random) {
  const auto extent = [&](Index least, Index most) {
    return Extent{least + random.below(most - least + 1), least + random.below(most - least + 1)};
  };
  switch (random.below(12)) {
    case 0:
      return {.kind = Kind::Offset};
    case 1:
    case 2:
      return batch_norm();
    case 3:
      return relu();
    case 4:
    case 5:
      return max_pool(extent(1, 3));
    case 6:
      return dropout(0.5F);
    case 7:
      return dense(1 + random.below(40));
    default: {
      Layer layer = convolution(1 + random.below(random.chance(0.2) ? 50 : 9), extent(1, 3));
      if (random.chance(0.4)) layer.stride = extent(1, 3);
      if (random.chance(0.5)) layer.padding = extent(0, 2);
      return layer;
    }
  }
}

Network random_network(Random& random) {
  Network network{.input = {1 + random.below(20), 1 + random.below(8), 1 + random.below(3)}};
  for (Index tries = random.below(9); tries > 0; --tries) {
    network.layers.push_back(random_layer(random));
    if (network.shapes().back().size() == 0) network.layers.pop_back();
  }
  network.layers.push_back(dense(2 + random.below(4)));
  return network;
}

/// The rows that each convolution computes for one more window.
std::vector<Index> rows_per_window(const Network& layers, Index hop) {
  const std::vector<Step> steps = fuse_layers(test::with_random_parameters(layers, Random(1)));
  const Schedule fewer = make_schedule(steps, 20, hop, 20);
  const Schedule more = make_schedule(steps, 21, hop, 21);
  std::vector<Index> rows;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (steps[i].kind != Step::Kind::Convolve) continue;
    rows.push_back((more.buffer_sizes[i + 1] - fewer.buffer_sizes[i + 1]) / steps[i].row_size());
  }
  return rows;
}

TEST(Forward, MatchesTheDefinitionOnRandomNetworks) {
  for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = random_network(random);
    const Index hop = 1 + random.below(random.chance(0.7) ? 4 : 25);
    expect_correct(Problem(network, 1 + random.below(60), hop, random), 1 + random.below(8));
  }
}

TEST(Forward, MatchesTheDefinitionOnSpectrogramNetworks) {
  expect_correct(Problem(test::spectrogram_network(13, 185, false), 51, 1), 5);
  expect_correct(Problem(test::spectrogram_network(13, 45, true), 30, 1), 3);
  expect_correct(Problem(test::spectrogram_network(9, 45, true), 30, 1), 3);
}

TEST(Forward, ShortcutsMatchTheDefinitionForAnyWidthPaddingAndFilters) {
  Index by_winograd = 0;
  Index by_each_tap = 0;
  for (int seed = 0; seed < 40 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Network network{.input = {9 + random.below(6), 40 + random.below(80), 1 + random.below(2)}};
    for (int block = 0; block < 2; ++block) {
      network.layers.push_back(
          convolution(6 + random.below(30), {3, 3}, {}, {1, random.chance(0.8) ? 1 : 0}));
      if (random.chance(0.7)) network.layers.push_back(relu());
      if (random.chance(0.7)) network.layers.push_back(max_pool({2, 1 + random.below(2)}));
    }
    network.layers.push_back(dense(3));
    const Problem problem(network, 1 + random.below(30), 1 + random.below(2), random);
    expect_correct(problem, 13);
    for (const Step& step : with_shortcuts(fuse_layers(problem.network), problem.hop)) {
      by_winograd += step.method == Step::Method::Winograd ? 1 : 0;
      by_each_tap += step.method == Step::Method::EachTap ? 1 : 0;
    }
  }
  EXPECT_GE(by_winograd, 5);
  EXPECT_GE(by_each_tap, 5);
}

TEST(Forward, OneWindowAtATimeGivesTheSame) {
  const Problem problem(test::spectrogram_network(13, 185, false), 200, 1);  // It has two blocks.
  const Matrix all = problem.logits();
  OneWindow one(problem.network);
  for (Index window = 0; window < problem.windows; ++window) {
    const Matrix own = one.logits(
        std::span(problem.strip).subspan(window * problem.row_size, problem.network.input.size()));
    for (Index c = 0; c < own.columns; ++c) ASSERT_NEAR(own(0, c), all(window, c), 1e-4) << window;
  }
}

TEST(Forward, MatchesTheDefinitionOnRawNetworks) {
  expect_correct(Problem(test::raw_network(1920, 16), 27, 640), 7);
  expect_correct(Problem(test::raw_network(192, 96), 3, 64));
  expect_correct(Problem(test::raw_network(300, 21), 27, 100), 5);  // the stride of 16 does not fit
}

TEST(Forward, MatchesTheDefinitionOnSpindle) {
  expect_correct(Problem(test::spindle_network(100), 29, 32), 4);
}

TEST(Forward, ComputesSharedRowsOnce) {
  // With no padding, a window adds only its hop, divided by the strides so far.
  EXPECT_EQ(rows_per_window(test::raw_network(1920, 4), 640),
            (std::vector<Index>{640, 320, 320, 160, 160, 80, 80, 40, 1, 1}));
  // Of 13, 6 and 3 rows: one interior row, those that padding reaches, and none that pools drop.
  EXPECT_EQ(rows_per_window(test::spectrogram_network(13, 185, false), 1),
            (std::vector<Index>{2, 4, 2, 1}));
}

TEST(Forward, GivesTheSameBitsForAnyThreadsOrNeighbours) {
  Problem problem(test::spectrogram_network(13, 45, false), 200, 1);
  set_thread_count(1);
  const Matrix alone = problem.logits();
  set_thread_count(3);
  EXPECT_EQ(problem.logits(), alone);
  set_thread_count(0);

  problem.strip.erase(problem.strip.begin(), problem.strip.begin() + 77 * problem.row_size);
  problem.windows = 1;
  EXPECT_TRUE(std::ranges::equal(problem.logits().row(0), alone.row(77)));
}

TEST(Forward, TakesNoWindowsAndPassesOnTheReadersError) {
  const Network network = test::with_random_parameters(test::raw_network(192, 2), Random(1));
  const StripReader failing = [](Index, Index, std::span<float>) { throw std::range_error("no"); };
  EXPECT_EQ(forward(network, 0, 1, failing), Matrix(0, 5));
  EXPECT_THROW(forward(network, 100, 1, failing), std::range_error);
  EXPECT_THROW(forward(test::raw_network(192, 2), 0, 1, failing), std::logic_error);
}

TEST(Softmax, FollowsTheFormulaAndSurvivesLargeLogits) {
  Matrix logits(2, 2);
  logits.values = {0, 2 * std::log(3.0F), 5000, -5000};
  softmax_rows(logits, 2);
  EXPECT_FLOAT_EQ(logits(0, 0), 0.25F);
  EXPECT_FLOAT_EQ(logits(0, 1), 0.75F);
  EXPECT_EQ(logits(1, 0), 1);
  EXPECT_EQ(logits(1, 1), 0);
}

}  // namespace
}  // namespace dormouse::nn
