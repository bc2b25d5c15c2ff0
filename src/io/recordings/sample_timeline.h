#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "io/recordings/recording_file.h"

namespace dormouse {

/// Channels that start closer than this are taken to start together. Converters sample their inputs
/// in turn, and padding for that would cost the first epoch.
inline constexpr double kMinDelaySeconds = 0.05;

/// Says where in time the stored samples of a channel lie, as runs without a gap.
class SampleTimeline {
 public:
  struct Run {
    Index stored;  ///< the number of its first sample among those that are stored
    Index first;   ///< the number of that sample in time, from 0
    Index count;
  };

  /// `source` names the file or array in messages, and `rate` is in Hz.
  SampleTimeline(std::string source, double rate) : source_(std::move(source)), rate_(rate) {}

  /// Adds the next `count` samples in time. `number` counts sampling periods from any origin. A
  /// slight overlap shortens the run before, and a longer step back in time is refused.
  void add(Index stored, double number, Index count);
  /// Adds `blocks` blocks of `block_samples` samples each, of which `number_of` gives the first
  /// sample's number. Gaps are found by bisection, so few blocks are asked for.
  void add_blocks(Index blocks, Index block_samples, const std::function<double(Index)>& number_of);

  bool empty() const { return runs_->empty(); }

  /// Adds the channel whose samples are `stored` to a recording, with NaN in its gaps and for
  /// `details.delay_seconds` before it. Gaps too long to be true are refused.
  void add_to(RecordingFile& recording, const ChannelPtr& stored, const std::string& unit,
              ChannelDetails details = {}) const;

 private:
  std::string source_;
  double rate_;
  double origin_ = 0;
  Index samples_ = 0;  ///< in all runs
  std::shared_ptr<std::vector<Run>> runs_ = std::make_shared<std::vector<Run>>();
};

}  // namespace dormouse
