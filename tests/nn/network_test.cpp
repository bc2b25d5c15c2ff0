#include "nn/network.h"

#include <cmath>
#include <numeric>

#include "networks.h"
#include "nn/forward.h"
#include "support/support.h"

namespace dormouse::nn {
namespace {

double root_mean_square(const std::vector<float>& values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                   values.size());
}

/// The stored form, spelled out: model files depend on every name and order here.
Store stored_by_hand() {
  Store store("model.h5");
  store.put_integers("input", {3, 2, 1});
  store.put_integer("layer_count", 7);
  int count = 0;
  const auto add = [&](const char* kind) -> Store& {
    Store& layer = store.add_group("layer_" + std::to_string(count++));
    layer.put_text("kind", kind);
    return layer;
  };
  add("offset").put_floats("bias", {0, 0, 0, 0, 0, 1});
  Store& filter = add("convolution");
  filter.put_integer("outputs", 1);
  filter.put_integers("kernel", {2, 1});
  filter.put_integers("stride", {2, 1});
  filter.put_integers("padding", {1, 0});
  filter.put_floats("weights", {10, 1}, {1, 2, 1, 1});
  filter.put_floats("bias", {1});
  Store& norm = add("batch_norm");
  norm.put_number("epsilon", 0.5);
  norm.put_floats("mean", {4});
  norm.put_floats("variance", {3.5});
  norm.put_floats("weights", {3});
  norm.put_floats("bias", {1});
  add("relu");
  add("max_pool").put_integers("kernel", {1, 2});
  add("dropout").put_number("rate", 0.25);
  Store& last = add("dense");
  last.put_integer("outputs", 2);
  last.put_floats("weights", {1, 2, 3, -1}, {2, 2});
  last.put_floats("bias", {0, 5});
  return store;
}

testing::AssertionResult refused_after(const std::string& group, const std::string& complaint,
                                       const std::function<void(Store&)>& damage) {
  Store store = stored_by_hand();
  damage(group.empty() ? store : store.add_group(group));
  return test::refused([&] { load_network(store); }, {"model.h5", complaint});
}

TEST(Network, HasThePublishedSizes) {
  EXPECT_EQ(test::raw_network(1920, 96).parameter_count(), 1'193'671);
  EXPECT_NEAR(test::spindle_network(1000).parameter_count(), 6.8e6, 0.1e6);
  const Network accusleep = test::spectrogram_network(13, 185, true);
  EXPECT_EQ(accusleep.shapes().end()[-2], (Shape{3, 46, 32}));
  EXPECT_EQ(accusleep.parameter_count(), 80 + 1168 + 4640 + 2 * 56 + 3 * (3 * 46 * 32 + 1));
}

TEST(Network, AnInputTooSmallLeavesNothing) {
  const Network network{
      .input = {2, 4, 1},
      .layers = {convolution(2, {3, 1}, {2, 1}), convolution(2, {1, 1}, {}, {1, 1}), dense(3)}};
  for (const Shape shape : network.shapes()) EXPECT_EQ(shape.size(), 0);
}

TEST(Network, DrawsParametersWithTheSpreadOfEachScheme) {
  const auto drawn = [](Initialization scheme, int seed = 1) {
    Network network{.input = {5, 1, 8}, .layers = {convolution(2000, {5, 1}), batch_norm()}};
    initialize(network, scheme, Random(seed));
    return network.layers;
  };
  constexpr double fan_in = 40;
  constexpr double fan_out = 10000;
  const double uniform_sd = 1 / std::sqrt(3 * fan_in);

  const auto glorot = drawn(Initialization::GlorotUniform);
  EXPECT_NEAR(root_mean_square(glorot[0].weights) / std::sqrt(2 / (fan_in + fan_out)), 1, 0.01);
  EXPECT_EQ(root_mean_square(glorot[0].bias), 0);
  const auto he = drawn(Initialization::HeNormalFanOut);
  EXPECT_NEAR(root_mean_square(he[0].weights) / std::sqrt(2 / fan_out), 1, 0.01);
  EXPECT_NEAR(root_mean_square(he[0].bias) / uniform_sd, 1, 0.04);
  const auto uniform = drawn(Initialization::FanInUniform);
  EXPECT_NEAR(root_mean_square(uniform[0].weights) / uniform_sd, 1, 0.01);
  EXPECT_NEAR(root_mean_square(uniform[0].bias) / uniform_sd, 1, 0.04);

  const std::vector<float> ones(2000, 1);
  const std::vector<float> zeros(2000, 0);
  EXPECT_TRUE(he[1].weights == ones && he[1].variance == ones);
  EXPECT_TRUE(he[1].bias == zeros && he[1].mean == zeros);
  EXPECT_TRUE(he == drawn(Initialization::HeNormalFanOut));
  EXPECT_FALSE(he == drawn(Initialization::HeNormalFanOut, 2));
}

TEST(StoredNetwork, KeepsItsMeaning) {
  const Matrix logits = forward(
      load_network(stored_by_hand()), 1, 1,
      [](Index, Index, std::span<float> strip) { std::iota(strip.begin(), strip.end(), 1.0F); });
  // Convolved: 2 3 / 36 48. Normalized: -2 -0.5 / 49 67. After the ReLU and the pool: 0 / 67.
  EXPECT_EQ(logits.values, (std::vector<float>{134, -62}));
}

TEST(StoredNetwork, ComesBackTheSame) {
  for (const Network& layers : {test::spectrogram_network(9, 20, true), test::raw_network(200, 3),
                                test::spindle_network(2), load_network(stored_by_hand())}) {
    const Network network = test::with_random_parameters(layers, Random(1));
    Store store;
    save_network(network, store);
    EXPECT_TRUE(load_network(store) == network);
  }
}

TEST(StoredNetwork, IsRefusedWhenDamaged) {
  EXPECT_TRUE(refused_after("", "dense", [](Store& s) { s.put_integer("layer_count", 6); }));
  EXPECT_TRUE(refused_after("", "layer_7", [](Store& s) { s.put_integer("layer_count", 8); }));
  EXPECT_TRUE(refused_after(
      "", "do not fit", [](Store& s) { s.put_integers("input", {1 << 20, 1 << 20, 1 << 20}); }));
  EXPECT_TRUE(
      refused_after("layer_1", "stride", [](Store& s) { s.put_integers("stride", {0, 1}); }));
  EXPECT_TRUE(refused_after("layer_1", "weights", [](Store& s) { s.put_floats("weights", {1}); }));
  EXPECT_TRUE(refused_after("layer_1", "finite", [](Store& s) { s.put_floats("bias", {NAN}); }));
  EXPECT_TRUE(
      refused_after("layer_2", "variance", [](Store& s) { s.put_floats("variance", {-1}); }));
  EXPECT_TRUE(refused_after("layer_3", "tanh", [](Store& s) { s.put_text("kind", "tanh"); }));
  EXPECT_TRUE(
      refused_after("layer_4", "do not fit", [](Store& s) { s.put_integers("kernel", {1, 3}); }));
}

}  // namespace
}  // namespace dormouse::nn
