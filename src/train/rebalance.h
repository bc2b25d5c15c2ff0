#pragma once

#include <vector>

#include "config/settings.h"
#include "core/random.h"
#include "core/stage.h"

namespace dormouse {

/// How rare classes are kept from being drowned by common ones.
struct Rebalance {
  enum class Kind {
    None,
    Oversample,    ///< every example, and further draws until each class is as large as the largest
    Shares,        ///< draws with replacement to given shares, keeping the total
    ClassWeights,  ///< every example once, weighted in the loss
  };

  Kind kind = Kind::None;
  std::vector<double> shares;  ///< by class, in any proportion; empty for equal ones
};

/// Reads the `rebalance` part of a model's training settings.
Rebalance parse_rebalance(Settings part, const Stages& classes);

/// Draws the positions in `labels` of one pass's examples, shuffled. `kNoClass` is never drawn, and
/// a class without examples gets no share.
std::vector<Index> draw_examples(const Rebalance& rebalance, const ClassLabels& labels,
                                 Index classes, Random random);

/// Returns each class's weight in the loss: inverse to its count for `ClassWeights`, and
/// otherwise 1. The examples' weights average 1.
std::vector<double> class_weights(const Rebalance& rebalance, const ClassLabels& labels,
                                  Index classes);

}  // namespace dormouse
