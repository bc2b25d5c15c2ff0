#pragma once

#include "core/matrix.h"
#include "nn/network.h"

namespace dormouse::nn {

/// Tells whether `forward_sequence` can run a network. Its convolutions must run along time and
/// keep the length, the last layer must be one, and the others may be Relu, Dropout, Residual or
/// StatePool.
bool runs_on_sequences(const Network& network);

/// Tells the same of one layer, given its input.
bool runs_on_rows(const Layer& layer, Shape input);

/// What a StatePool layer finds of a sequence. Means and variances are states x pooled.
struct PooledStates {
  Matrix means;
  Matrix variances;
  std::vector<double> shares;  ///< of the rows
};

struct SequenceOutput {
  Matrix logits;                    ///< rows x classes
  Matrix hidden;                    ///< what the last layer was given: rows x channels
  std::vector<PooledStates> pools;  ///< one for each StatePool layer
};

/// Runs a network on one whole sequence (rows x channels). Given the
/// `pools` of a longer sequence, it reads these rows as a part of that one.
SequenceOutput forward_sequence(const Network& network, Matrix rows,
                                std::vector<PooledStates> pools = {});

/// Counts the rows on either side that a row's answer depends on, other than through pools.
Index reach_of(const Network& network);

}  // namespace dormouse::nn
