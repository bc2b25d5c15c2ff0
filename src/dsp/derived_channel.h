#pragma once

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "core/signal.h"

namespace dormouse {

/// A channel computed from another when read, in blocks that bound the working memory.
class DerivedChannel : public Channel {
 public:
  DerivedChannel(ChannelInfo info, ChannelPtr source, Index max_block_samples)
      : Channel(std::move(info)),
        source_(std::move(source)),
        max_block_samples_(max_block_samples) {}

  void read(Index first, std::span<float> out) const final {
    const Index count = std::ssize(out);
    ensure(first >= 0 && first + count <= info().samples, "a read within the channel");
    for (Index done = 0; done < count; done += max_block_samples_) {
      read_block(first + done, out.subspan(done, std::min(max_block_samples_, count - done)));
    }
  }

 protected:
  const Channel& source() const { return *source_; }

 private:
  /// Computes the samples from `first` on. `out` is never empty, nor longer than a block.
  virtual void read_block(Index first, std::span<float> out) const = 0;

  ChannelPtr source_;
  Index max_block_samples_;
};

}  // namespace dormouse
