#pragma once

#include <memory>
#include <span>

#include "core/signal.h"
#include "data/simulator/animal.h"
#include "data/simulator/course.h"

namespace dormouse::sim {

/// Makes one signal, in microvolts, a tick at a time.
class Source {
 public:
  virtual ~Source() = default;
  virtual void fill(const Moment& moment, std::span<float> tick) = 0;
};

std::unique_ptr<Source> eeg_source(const Animal& animal, double rate, Random random);
std::unique_ptr<Source> emg_source(const Animal& animal, double rate, Random random);

/// Returns a channel that is computed as it is read, so it can be read only once, front to back.
ChannelPtr streamed_channel(ChannelInfo info, const Course& course, std::unique_ptr<Source> source);

}  // namespace dormouse::sim
