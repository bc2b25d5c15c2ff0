#pragma once

#include <functional>
#include <memory>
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

/// A network that is made ready once, to answer for one window after another.
class OneWindow {
 public:
  explicit OneWindow(const Network& network);
  ~OneWindow();
  OneWindow(const OneWindow&) = delete;
  OneWindow& operator=(const OneWindow&) = delete;

  /// Gives one row. It serves one thread at a time.
  Matrix logits(std::span<const float> window);

 private:
  struct Plan;
  std::unique_ptr<Plan> plan_;
};

/// Turns each row of logits, divided by `temperature`, into probabilities.
void softmax_rows(Matrix& logits, double temperature = 1);

}  // namespace dormouse::nn
