#pragma once

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "core/signal.h"

namespace dormouse {

/// A channel computed from another when read, in blocks that bound the working memory.
class DerivedChannel : public Channel {
 public:
  DerivedChannel(ChannelInfo info, ChannelPtr source, Index longest_block)
      : Channel(std::move(info)), source_(std::move(source)), longest_block_(longest_block) {}

  void read(Index first, std::span<float> out) const final {
    const Index count = std::ssize(out);
    ensure(first >= 0 && first + count <= info().samples, "a read within the channel");
    for (Index done = 0; done < count; done += longest_block_) {
      read_block(first + done, out.subspan(done, std::min(longest_block_, count - done)));
    }
  }

 protected:
  const Channel& source() const { return *source_; }

 private:
  /// `out` is never empty.
  virtual void read_block(Index first, std::span<float> out) const = 0;

  ChannelPtr source_;
  Index longest_block_;
};

}  // namespace dormouse
