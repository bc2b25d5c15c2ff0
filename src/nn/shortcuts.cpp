#include "nn/shortcuts.h"

#include <algorithm>
#include <array>
#include <utility>

#include "nn/window_rows.h"

namespace dormouse::nn {
namespace {

/// Turns a convolution into one by `Method::EachTap`, and returns the step that completes it.
Step split_taps(Step& step) {
  const Shape products{step.input.time * step.kernel.time, step.places(), step.output.channels};
  Step sum{.kind = Step::Kind::SumTaps,
           .input = products,
           .output = std::exchange(step.output, products),
           .kernel = {step.kernel.time, 1},
           .stride = {step.stride.time, 1},
           .padding = {step.padding.time, 0},
           .relu = std::exchange(step.relu, false),
           .pairs = std::exchange(step.pairs, false),
           .bias = step.bias};
  std::ranges::fill(step.bias, 0.0F);
  step.method = Step::Method::EachTap;
  return sum;
}

bool gains_by_winograd(const Step& step) {
  // With fewer products to an output than this, the transforms cost what they save.
  constexpr Index kMinFanIn = 72;
  return step.kernel.width == 3 && step.stride.width == 1 && step.fan_in() >= kMinFanIn &&
         step.places() >= 4 * kSpreadOutputs && step.output.channels >= kPanelFilters;
}

/// Turns a convolution into one by `Method::Winograd`, and returns the step that must come before.
Step spread_input(Step& step) {
  constexpr std::array<std::array<double, 3>, kSpreadValues> kFactors{{{1. / 4, 0, 0},
                                                                       {-1. / 6, -1. / 6, -1. / 6},
                                                                       {-1. / 6, 1. / 6, -1. / 6},
                                                                       {1. / 24, 1. / 12, 1. / 6},
                                                                       {1. / 24, -1. / 12, 1. / 6},
                                                                       {0, 0, 1}}};
  const Index channels = step.input.channels;
  const Index groups = (step.places() + kSpreadOutputs - 1) / kSpreadOutputs;
  const Shape spread_shape{step.input.time, groups * kSpreadValues, channels};
  Step spread{.kind = Step::Kind::Spread,
              .input = std::exchange(step.input, spread_shape),
              .output = spread_shape,
              .kernel = {1, step.places() + 2},  // It reads so much of a padded row.
              .padding = {0, std::exchange(step.padding.width, 0)}};
  const Buffer plain = std::move(step.weights);
  step.kernel.width = kSpreadValues;
  step.method = Step::Method::Winograd;
  const Index rows = std::ssize(step.bias) / kPanelFilters * step.kernel.time;  // panels x taps
  const Index size = channels * kPanelFilters;
  step.weights = make_buffer(rows * kSpreadValues * size);
  for (Index row = 0; row < rows; ++row) {
    for (Index value = 0; value < kSpreadValues; ++value) {
      const auto [left, middle, right] = kFactors.at(value);
      const float* from = &plain[row * 3 * size];
      float* to = &step.weights[(row * kSpreadValues + value) * size];
      for (Index i = 0; i < size; ++i)
        to[i] = static_cast<float>(left * from[i] + middle * from[size + i] +
                                   right * from[2 * size + i]);
    }
  }
  return spread;
}

}  // namespace

std::vector<Step> with_shortcuts(std::vector<Step> steps, Index hop) {
  constexpr Index kMinTapSize = 16;    // Adding up smaller products would cost as much as they do.
  constexpr double kMinSharing = 1.8;  // Winograd's transform gains about this much.
  const std::vector<double> sharing = tap_sharing(steps);
  std::vector<Step> shorter;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    Step& step = steps[i];
    const bool convolves = step.kind == Step::Kind::Convolve;
    if (convolves && hop == 1 && step.tap_size() >= kMinTapSize && sharing[i] >= kMinSharing) {
      Step sum = split_taps(step);
      shorter.push_back(std::move(step));
      shorter.push_back(std::move(sum));
      continue;
    }
    if (convolves && gains_by_winograd(step)) shorter.push_back(spread_input(step));
    shorter.push_back(std::move(step));
  }
  return shorter;
}

}  // namespace dormouse::nn
