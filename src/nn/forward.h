#pragma once

#include <functional>
#include <span>

#include "core/matrix.h"
#include "nn/network.h"

namespace dormouse::nn {

/// Fills `strip` with the input of `count` windows from `first` on: `(count - 1) * hop +
/// input.time` rows of width x channels values. It is called from several threads at once.
using StripReader = std::function<void(Index first, Index count, std::span<float> strip)>;

/// Computes the logits (windows x classes) of windows that start `hop` rows apart. What overlapping
/// windows have in common is computed once. The result does not depend on the number of threads.
Matrix forward(const Network& network, Index windows, Index hop, const StripReader& read);

/// Turns each row of logits, divided by `temperature`, into probabilities.
void softmax_rows(Matrix& logits, double temperature = 1);

}  // namespace dormouse::nn
