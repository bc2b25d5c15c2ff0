// The libtorch module, against closed forms, libtorch's own kernels and the forward pass in nn/.
#include <algorithm>
#include <cmath>

#include "core/stage.h"
#include "nn/forward.h"
#include "support/support.h"
#include "train/torch_module.h"

namespace dormouse {
namespace {

using Floats = std::vector<float>;
using Doubles = std::vector<double>;

Floats noise(Index count, Random random, double mean = 0) {
  Floats values(count);
  for (float& value : values) value = random.normal(mean);
  return values;
}

/// With no parameter or statistic left at its neutral start.
nn::Network network_of(nn::Shape input, std::vector<nn::Layer> layers) {
  nn::Network network{input, std::move(layers)};
  nn::initialize(network, nn::Initialization::FanInUniform, Random(1));
  Random random(2);
  for (nn::Layer& layer : network.layers) {
    if (layer.kind == nn::Layer::Kind::Offset) layer.bias = noise(input.size(), random);
    if (layer.kind != nn::Layer::Kind::BatchNorm) continue;
    for (float& value : layer.weights) value = random.normal(0.5);
    for (float& value : layer.bias) value = random.normal();
    for (float& value : layer.mean) value = random.normal();
    for (float& value : layer.variance) value = random.uniform(0.5, 2);
  }
  return network;
}

std::vector<nn::Network> assorted_networks() {
  using namespace nn;
  const Layer offset{.kind = Layer::Kind::Offset};
  return {network_of({13, 37, 1}, {offset, convolution(8, {3, 3}, {}, {1, 1}), batch_norm(), relu(),
                                   max_pool({2, 2}), convolution(16, {3, 3}, {}, {1, 1}),
                                   batch_norm(), relu(), max_pool({2, 2}), dense(3)}),
          network_of({120, 1, 1}, {batch_norm(), convolution(12, {5, 1}), relu(), batch_norm(),
                                   convolution(12, {5, 1}, {2, 1}), relu(), batch_norm(), dense(10),
                                   relu(), dense(3)}),
          network_of({20, 13, 3}, {max_pool({2, 3}), convolution(5, {3, 2}), relu(),
                                   max_pool({3, 2}), dense(7), batch_norm(), relu(), dense(3)})};
}

void expect_near(const Floats& actual, const auto& expected, double tolerance) {
  ASSERT_EQ(actual.size(), expected.size());
  for (std::size_t i = 0; i < actual.size(); ++i) {
    ASSERT_NEAR(actual[i], expected[i], tolerance) << "at " << i;
  }
}

TEST(Learner, ScoresAsTheForwardPassDoes) {
  for (const nn::Network& network : assorted_networks()) {
    const Index size = network.input.size();
    const Floats windows = noise(9 * size, Random(3));
    const Matrix ours = nn::forward(network, 9, network.input.time,
                                    [&](Index first, Index count, std::span<float> strip) {
                                      std::copy_n(&windows[first * size], count * size, &strip[0]);
                                    });
    expect_near(torch_backend().make_learner(network, {}, {})->logits(windows), ours.values, 1e-4);
  }
}

TEST(Learner, OurKernelsGiveLibtorchsGradientsAndStatistics) {
  for (const nn::Network& network : assorted_networks()) {
    const Floats windows = noise(41 * network.input.size(), Random(3), 1);
    ClassLabels labels(41);
    for (int i = 0; i < 41; ++i) labels[i] = i % 3;
    const auto after_a_step = [&](bool stock) {
      auto learner =
          torch_backend().make_learner(network, {},
                                       {.rule = {.optimizer = UpdateRule::Optimizer::Sgd},
                                        .stock_kernels = stock,
                                        .threads = 2});
      learner->measure_statistics(windows, 0.75);
      learner->step(windows, labels, 0, 0);
      return learner;
    };
    const auto ours = after_a_step(false);
    const auto stock = after_a_step(true);
    // After one step, SGD's velocity is the gradient.
    expect_near(ours->optimizer_state().first_moment, stock->optimizer_state().first_moment, 2e-5);
    expect_near(ours->logits(windows), stock->logits(windows), 1e-4);
    EXPECT_NE(ours->network(), network);
  }
}

TEST(Learner, MeasuresStatisticsFarFromZero) {
  const auto learner =
      torch_backend().make_learner(network_of({2, 1, 1}, {nn::batch_norm(), nn::dense(2)}), {}, {});
  learner->measure_statistics(Floats{10001, 10002, 10003, 10006}, 1);
  expect_near(learner->network().layers[0].mean, Doubles{10003}, 1e-3);
  expect_near(learner->network().layers[0].variance, Doubles{14.0 / 3}, 1e-5);
}

TEST(Learner, DropoutFollowsItsRateAndSeedInBothDirections) {
  constexpr Index kUnits = 20000;
  nn::Network network = network_of({1, 1, 1}, {nn::dense(kUnits), nn::dropout(0.2F), nn::dense(2)});
  network.layers[0].weights.assign(kUnits, 1);
  network.layers[0].bias.assign(kUnits, 0);
  const auto dropped = [&](std::uint64_t seed) {
    const auto learner = torch_backend().make_learner(
        network, {}, {.rule = {.optimizer = UpdateRule::Optimizer::Sgd}});
    learner->step(Floats{1}, ClassLabels{0}, 0, seed);
    const Floats gradient = learner->optimizer_state().first_moment;
    const float logit_gradient = gradient[4 * kUnits];
    std::vector<bool> mask;
    for (Index i = 0; i < kUnits; ++i) {
      const float activation = gradient[2 * kUnits + i] / logit_gradient;
      mask.push_back(activation == 0);
      EXPECT_NEAR(activation, mask.back() ? 0 : 1.25, 1e-5);
      EXPECT_EQ(gradient[i] == 0, mask.back());
    }
    return mask;
  };
  const std::vector<bool> first = dropped(1);
  const std::vector<bool> second = dropped(2);
  double neighbours = 0;
  double both = 0;
  for (Index i = 1; i < kUnits; ++i) {
    neighbours += first[i] && first[i - 1] ? 1 : 0;
    both += first[i] && second[i] ? 1 : 0;
  }
  EXPECT_EQ(first, dropped(1));
  EXPECT_NEAR(std::ranges::count(first, true), 0.2 * kUnits, 200);
  EXPECT_NEAR(neighbours, 0.04 * kUnits, 100);
  EXPECT_NEAR(both, 0.04 * kUnits, 100);
}

/// Logistic regression on one input, worked by hand. The parameters are two weights and two biases.
struct ByHand {
  static constexpr double kRate = 0.1;
  static inline const Floats inputs{1.5, -2, 0.5};
  static inline const ClassLabels labels{0, 1, 1};

  UpdateRule rule;
  Doubles class_weights{1, 1};
  Doubles parameters{0.3, -0.7, 0.2, 0.9};
  Doubles first = Doubles(4);
  Doubles second = Doubles(4);

  double loss_at(const Doubles& p) const {
    double loss = 0;
    double total = 0;
    for (int i = 0; i < 3; ++i) {
      const Doubles odds{std::exp(p[0] * inputs[i] + p[2]), std::exp(p[1] * inputs[i] + p[3])};
      loss -= class_weights[labels[i]] * std::log(odds[labels[i]] / (odds[0] + odds[1]));
      total += class_weights[labels[i]];
    }
    return loss / total;
  }

  Doubles gradient() const {
    const double lambda = rule.decay == UpdateRule::Decay::Weights ? rule.decay_strength : 0;
    Doubles g(4);
    for (int k = 0; k < 4; ++k) {
      for (const double side : {-1e-5, 1e-5}) {
        Doubles p = parameters;
        p[k] += side;
        g[k] += (loss_at(p) + lambda / (2 * 3) * (p[0] * p[0] + p[1] * p[1])) / (2 * side);
      }
    }
    return g;
  }

  void step(int t) {
    const Doubles raw = gradient();
    double norm = 0;
    for (const double g : raw) {
      if (rule.clip == UpdateRule::Norm::L2) norm = std::hypot(norm, g);
      if (rule.clip == UpdateRule::Norm::Infinity) norm = std::max(norm, std::abs(g));
    }
    for (int k = 0; k < 4; ++k) {
      double g = raw[k] * (norm > rule.clip_limit ? rule.clip_limit / norm : 1);
      if (rule.decay == UpdateRule::Decay::All) g += rule.decay_strength * parameters[k];
      if (rule.optimizer == UpdateRule::Optimizer::Sgd) {
        first[k] = rule.momentum * first[k] + g;
        parameters[k] -= kRate * first[k];
      } else {
        first[k] = rule.beta1 * first[k] + (1 - rule.beta1) * g;
        second[k] = rule.beta2 * second[k] + (1 - rule.beta2) * g * g;
        parameters[k] -= kRate * first[k] / (1 - std::pow(rule.beta1, t)) /
                         (std::sqrt(second[k] / (1 - std::pow(rule.beta2, t))) + rule.epsilon);
      }
    }
  }
};

void expect_same_steps(ByHand hand) {
  nn::Network network{{1, 1, 1}, {nn::dense(2)}};
  network.layers[0].weights = {0.3F, -0.7F};
  network.layers[0].bias = {0.2F, 0.9F};
  const auto learner = torch_backend().make_learner(network, {}, {hand.rule, hand.class_weights});
  for (int t = 1; t <= 4; ++t) {
    EXPECT_NEAR(learner->step(ByHand::inputs, ByHand::labels, ByHand::kRate, 0),
                hand.loss_at(hand.parameters), 1e-5);
    hand.step(t);
  }
  const nn::Layer layer = learner->network().layers[0];
  expect_near({layer.weights[0], layer.weights[1], layer.bias[0], layer.bias[1]}, hand.parameters,
              1e-5);
}

TEST(Learner, EveryOptimizerDecayAndClippingFollowsItsFormula) {
  using Rule = UpdateRule;
  for (const auto optimizer : {Rule::Optimizer::Sgd, Rule::Optimizer::Adam}) {
    for (const auto decay : {Rule::Decay::None, Rule::Decay::Weights, Rule::Decay::All}) {
      for (const auto clip : {Rule::Norm::None, Rule::Norm::L2, Rule::Norm::Infinity}) {
        for (const double limit : {0.05, 50.0}) {
          expect_same_steps({{optimizer, 0.8, 0.7, 0.95, 0.01, decay, 0.4, clip, limit}});
        }
      }
    }
  }
}

TEST(Learner, WeightsTheLossByClass) { expect_same_steps({.class_weights = {3, 0.5}}); }

TEST(Learner, LibtorchsErrorsArriveAsStandardOnes) {
  const auto learner = torch_backend().make_learner(network_of({2, 1, 1}, {nn::dense(2)}), {}, {});
  EXPECT_THROW(learner->logits(Floats(3)), std::runtime_error);
}

TEST(TorchModule, MissingOrBrokenModuleSaysWhatToDo) {
  const test::TemporaryFolder folder;
  EXPECT_TRUE(test::refused([&] { open_torch_module(folder / "none.so"); },
                            {"none.so", "missing", "DORMOUSE_TORCH_MODULE"}));
  EXPECT_TRUE(test::refused([&] { open_torch_module(folder.write("text.so", "text")); },
                            {"text.so", "cannot be loaded"}));
}

}  // namespace
}  // namespace dormouse
