#include "data/simulator/signal.h"

#include <algorithm>

#include "core/error.h"

namespace dormouse::sim {
namespace {

class StreamedChannel : public Channel {
 public:
  StreamedChannel(ChannelInfo info, const Course& course, std::unique_ptr<Source> source)
      : Channel(std::move(info)), course_(course), source_(std::move(source)) {}

  void read(Index first, std::span<float> out) const override {
    ensure(first == made_ - std::ssize(unread_), "a simulated channel is read front to back");
    while (!out.empty()) {
      if (unread_.empty()) make_tick();
      const std::size_t count = std::min(out.size(), unread_.size());
      std::copy_n(unread_.begin(), count, out.begin());
      out = out.subspan(count);
      unread_ = unread_.subspan(count);
    }
  }

 private:
  void make_tick() const {
    const Index end = epoch_start(++ticks_, kTickSeconds, info().rate);
    tick_.resize(end - made_);
    source_->fill(course_.next(), tick_);
    made_ = end;
    unread_ = tick_;
  }

  mutable Course course_;
  std::unique_ptr<Source> source_;
  mutable Index ticks_ = 0;
  mutable Index made_ = 0;  ///< samples
  mutable std::vector<float> tick_;
  mutable std::span<const float> unread_;
};

}  // namespace

ChannelPtr streamed_channel(ChannelInfo info, const Course& course,
                            std::unique_ptr<Source> source) {
  return std::make_shared<StreamedChannel>(std::move(info), course, std::move(source));
}

}  // namespace dormouse::sim
