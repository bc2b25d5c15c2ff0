#pragma once

#include <functional>
#include <span>
#include <vector>

#include "features/extractor.h"

namespace dormouse {

/// Receives one block of a result. It is called from several threads, in no fixed order.
using BlockSink = std::function<void(Index first_value, std::span<const float> values)>;

/// Runs an extractor over a whole recording, in parallel blocks, holding none of the result.
class Extraction {
 public:
  /// Refuses a recording that is shorter than an epoch or does not suit `extractor`, which must
  /// outlive this object.
  Extraction(const FeatureExtractor& extractor, Recording recording);

  Index epochs() const { return epochs_; }
  const FeatureLayout& layout() const { return layout_; }

  /// Returns each epoch's fault. Refuses a recording in which every epoch has one.
  std::vector<Fault> run(const BlockSink& sink) const;

 private:
  const FeatureExtractor& extractor_;
  Recording recording_;
  Recording working_;
  FeatureLayout layout_;
  Index epochs_;
};

/// Passes all of `channel` to `sink`.
void stream_channel(const Channel& channel, const BlockSink& sink);

}  // namespace dormouse
