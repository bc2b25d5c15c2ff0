// Reads a network from YAML. Its shapes are checked in layout.cpp.
#include "models/networks/architecture.h"

#include <algorithm>
#include <cmath>

#include "core/format.h"

namespace dormouse {
namespace {

constexpr Range kLayerSize{.low = 1, .high = 8192};

/// Reads `[time, width]`. A lone number is along time, and leaves the width at `fallback`'s.
nn::Extent read_extent(Settings& layer, const std::string& key, nn::Extent fallback,
                       double least = 1) {
  const std::vector<double> sizes =
      layer.numbers(key, {static_cast<double>(fallback.time), static_cast<double>(fallback.width)},
                    {.low = least, .high = kLayerSize.high});
  if (sizes.empty() || sizes.size() > 2 ||
      std::ranges::any_of(sizes, [](double size) { return size != std::floor(size); })) {
    layer.fail(key, "must be [time, width] in whole numbers, or one number for time alone");
  }
  return {static_cast<Index>(sizes[0]),
          sizes.size() == 2 ? static_cast<Index>(sizes[1]) : fallback.width};
}

nn::Layer read_convolution(Settings& layer, bool is_sequence) {
  const Index filters = layer.integer("filters", {}, kLayerSize);
  const nn::Extent kernel = read_extent(layer, "kernel", {1, 1});
  const nn::Extent stride = read_extent(layer, "stride", {1, 1});
  const nn::Extent same{kernel.time / 2, kernel.width / 2};
  if (layer.raw("padding").text == "same") {
    layer.text("padding");
    if (kernel.time % 2 == 0 || kernel.width % 2 == 0)
      layer.fail("padding", "can be `same` only for a kernel of odd sizes");
    return nn::convolution(filters, kernel, stride, same);
  }
  const nn::Extent padding =
      read_extent(layer, "padding", is_sequence ? same : nn::Extent{0, 0}, 0);
  if (padding.time >= kernel.time || padding.width >= kernel.width) {
    layer.fail("padding", "must be less than the kernel, or `same`");
  }
  return nn::convolution(filters, kernel, stride, padding);
}

LayerPlan read_layer(Settings& layer, std::size_t number, bool is_sequence) {
  const std::string kind = layer.choice("kind", {},
                                        {"convolution", "batch-norm", "relu", "max-pool", "dropout",
                                         "dense", "offset", "residual", "state-pool"});
  LayerPlan plan{
      .layer = nn::relu(),
      .place = fmt::format("{}: layer {} ({})", layer.origin().describe(), number, kind)};
  if (kind == "convolution") {
    plan.layer = read_convolution(layer, is_sequence);
  } else if (kind == "batch-norm") {
    plan.layer = nn::batch_norm();
  } else if (kind == "max-pool") {
    plan.layer = nn::max_pool(read_extent(layer, "size", {2, 1}));
    plan.shrinks = layer.flag("shrink", false);
  } else if (kind == "dropout") {
    plan.layer = nn::dropout(
        static_cast<float>(layer.number("rate", 0.5, {.low = 0, .high = 1, .below_high = true})));
  } else if (kind == "dense") {
    const Index units = layer.integer("units", {}, kLayerSize);
    plan.layer = is_sequence ? nn::convolution(units, {1, 1}) : nn::dense(units);
  } else if (kind == "offset") {
    plan.layer = {.kind = nn::Layer::Kind::Offset};
  } else if (kind == "residual") {
    const Index taps = layer.integer("taps", 3, {.low = 1, .high = 63});
    plan.layer = nn::residual(taps, layer.integer("dilation", 1, {.low = 1, .high = 1024}));
  } else if (kind == "state-pool") {
    const Index states = layer.integer("states", 4, {.low = 1, .high = 64});
    plan.layer = nn::state_pool(states, layer.integer("pooled", 8, kLayerSize));
  }
  return plan;
}

WindowSpec read_input(Settings& settings) {
  WindowSpec window;
  window.is_sequence = settings.has("sequence");
  if (window.is_sequence) {
    window.epochs = settings.integer("sequence", {}, {.low = 4, .high = 4096});
    if (settings.has("window"))
      settings.fail("window", "does not go with `sequence`. Give only one of them");
  } else {
    window.causal = settings.flag("causal", false);
    window.epochs = read_window(settings, 1, window.causal);
  }
  using enum WindowSpec::Ends;
  window.ends = settings.choice("ends", Repeat, {{"repeat", Repeat}, {"wrap", Wrap}});
  window.clip = static_cast<float>(settings.number("clip", 0, kNotNegative));
  window.eight_bit = settings.flag("eight_bit", false);
  if (window.eight_bit && window.clip == 0) settings.fail("eight_bit", "needs a `clip` above 0");
  window.round_down = settings.flag("round_down", false);
  if (window.round_down && !window.eight_bit)
    settings.fail("round_down", "needs `eight_bit: true`");
  return window;
}

}  // namespace

Index read_window(Settings& settings, Index fallback, bool causal) {
  const Index epochs = settings.integer("window", fallback, {.low = 1, .high = 101});
  if (epochs % 2 == 0 && !causal)
    settings.fail("window", "must be odd, so that one epoch is in the middle");
  return epochs;
}

Architecture read_architecture(Settings& settings) {
  constexpr std::size_t kMaxLayers = 200;
  using enum nn::Initialization;
  Architecture architecture{.window = read_input(settings)};
  architecture.initialization = settings.choice(
      "initialization", FanInUniform,
      {{"fan-in", FanInUniform}, {"fan-out", HeNormalFanOut}, {"glorot", GlorotUniform}});
  std::vector<Settings> layers = settings.parts("layers");
  if (layers.empty() || layers.size() > kMaxLayers) {
    settings.fail(
        "layers",
        fmt::format("must list from 1 to {} layers, such as [{{kind: dense, units: 32}}, relu]",
                    kMaxLayers));
  }
  for (Settings& layer : layers) {
    architecture.layers.push_back(
        read_layer(layer, architecture.layers.size() + 1, architecture.window.is_sequence));
    layer.finish();  // A misspelt key must be reported before the shapes that it spoils.
  }
  return architecture;
}

}  // namespace dormouse
