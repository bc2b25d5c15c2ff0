// Batch norm, pooling and dropout on channels-last floats, with their gradients. On a CPU,
// libtorch 1.13 spends more time in these than in the convolutions. No result depends on the
// number of threads.
#pragma once

#include <cstdint>
#include <span>

#include "nn/network.h"

namespace dormouse::kernels {

using Values = std::span<const float>;
using Output = std::span<float>;

/// The input of a batch norm. A ReLU before it is applied on the way, and never stored.
struct NormInput {
  Values values;
  Index channels = 0;
  bool rectify = false;
};

/// The terms of a batch norm, each with a value for each channel.
struct NormTerms {
  Values mean;
  Values inverse_sd;
  Values scale;
};

/// Computes each channel's mean and variance, the latter with divisor n.
void moments(const NormInput& input, Output mean, Output variance);
void normalize(const NormInput& input, const NormTerms& terms, Values shift, Output out);
/// Turns `gradient` from that of the output into that of the input.
void normalize_backward(const NormInput& input, const NormTerms& terms, Output gradient,
                        Output scale_gradient, Output shift_gradient);

struct Pooling {
  Index windows = 0;
  nn::Shape input;
  nn::Extent kernel;
};

/// Takes the maximum under each kernel. `winners` gets the place of each maximum within its kernel.
void max_pool(const Pooling& pooling, Values in, Output out, std::span<std::int32_t> winners);
void max_pool_backward(const Pooling& pooling, Values out_gradient,
                       std::span<const std::int32_t> winners, Output in_gradient);

/// Zeroes values with probability `rate` and scales up the rest. The mask is a hash of seed and
/// position, so the same call gives the gradient. `in` and `out` may be the same.
void dropout(Values in, double rate, std::uint64_t seed, Output out);

}  // namespace dormouse::kernels
