#pragma once

#include <hwy/aligned_allocator.h>

#include <vector>

#include "nn/network.h"

namespace dormouse::nn {

/// An array of floats, zero at first, that starts on a cache line. It has room after its end, so
/// that a whole vector may be loaded from its last value.
using Buffer = hwy::AlignedFreeUniquePtr<float[]>;
Buffer make_buffer(Index size);

/// Weights are stored in panels of this many filters, which is the widest vector.
constexpr Index kPanelFilters = 16;

/// Winograd's F(4, 3) gets four outputs of a kernel that is three wide from six products, not
/// twelve.
constexpr Index kSpreadOutputs = 4;
constexpr Index kSpreadValues = 6;

/// One sweep over memory in the forward pass: a layer, with those that could be folded into it.
/// Each time row of its output is made from `kernel.time` rows of its input, called its taps.
struct Step {
  enum class Kind {
    Convolve,  ///< a dense layer too, as a kernel that covers its input
    Pool,
    Scale,  ///< value * `scale` + `bias`
    // nn/shortcuts.h splits a convolution into two steps, of which one is of these kinds.
    SumTaps,  ///< adds `bias` and the rows of a convolution by `Method::EachTap`
    Spread,   ///< transforms the input of a convolution by `Method::Winograd`
  };

  /// How a convolution is computed.
  enum class Method {
    Direct,
    EachTap,   ///< It gives a row for each input row and each tap, and adds none of them up.
    Winograd,  ///< It reads `kSpreadValues` places of a Spread step for every `kSpreadOutputs`.
  };

  Kind kind = Kind::Scale;
  Method method = Method::Direct;
  Shape input;
  Shape output;
  Extent kernel;
  Extent stride;
  Extent padding{0, 0};
  bool relu = false;   ///< applied last
  bool pairs = false;  ///< Keeps the larger of each two neighbours along the width

  Buffer weights;            ///< Convolve: panels x `fan_in()` x `kPanelFilters`
  std::vector<float> scale;  ///< Scale: one row
  std::vector<float> bias;   ///< Convolve: whole panels. Scale: one row, or one for each time

  Index row_size() const { return output.width * output.channels; }
  /// Counts the places of a row before any `pairs` are pooled.
  Index places() const { return output.width * (pairs ? 2 : 1); }
  Index tap_size() const { return kernel.width * input.channels; }
  Index fan_in() const { return kernel.time * tap_size(); }
  bool varies_with_time() const { return kind == Kind::Scale && std::ssize(bias) > row_size(); }
  /// Returns where in `weights` a filter starts. Its values are `kPanelFilters` apart.
  Index filter_start(Index filter) const {
    return (filter - filter % kPanelFilters) * fan_in() + filter % kPanelFilters;
  }
};

/// Makes the steps that compute what `network` does outside training. The first has no padding
/// along the width, so it can read the caller's rows as they are.
std::vector<Step> fuse_layers(const Network& network);

}  // namespace dormouse::nn
