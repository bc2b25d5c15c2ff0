#pragma once

#include <vector>

#include "core/matrix.h"
#include "core/stage.h"
#include "storage/files.h"

namespace dormouse {

/// The parameters of an SS-ANN that another program trained. Arrays are row-major, in the order
/// given.
struct AccuSleepNetwork {
  /// A 3 x 3 convolution with its batch norm.
  struct Block {
    Index filters = 0;
    std::vector<float> weights;  ///< filters x time x feature x input channels
    std::vector<float> bias;
    float epsilon = 0;
    std::vector<float> mean, variance, offset, scale;
    bool pooled = false;  ///< followed by a 2 x 2 max-pool
  };

  Matrix mean_image;  ///< epochs in a window x features
  std::vector<Block> blocks;
  std::vector<float> dense_weights;  ///< classes x time x feature x channels
  std::vector<float> dense_bias;
  /// These are the stages of the outputs, in order. A dlnetwork names none.
  Stages classes;
};

/// Reads the one SeriesNetwork or dlnetwork of a MAT file.
AccuSleepNetwork read_accusleep_network(const Path& path);

}  // namespace dormouse
