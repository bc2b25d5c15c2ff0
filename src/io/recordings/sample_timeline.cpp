#include "io/recordings/sample_timeline.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

/// Open Ephys fills up the last record of 1,024 samples before a pause, so the next may overlap it.
constexpr Index kMaxOverlapSamples = 1024;
/// More runs than this come from sample numbers that mean something else, and would fill the
/// memory.
constexpr std::size_t kMaxRuns = 5'000'000;
/// Gaps take time as signal does, and cost a damaged file nothing to claim. They may last so many
/// days, or so many times as long as the signal.
constexpr double kMaxGapDays = 7;
constexpr double kMaxGapRatio = 10;
/// Beyond this, a double no longer holds every whole number.
constexpr double kMaxSampleNumber = 0x1p52;

class PlacedChannel final : public Channel {
 public:
  using Runs = std::vector<SampleTimeline::Run>;

  PlacedChannel(ChannelInfo info, ChannelPtr stored, std::shared_ptr<const Runs> runs, Index delay)
      : Channel(std::move(info)),
        stored_(std::move(stored)),
        runs_(std::move(runs)),
        delay_(delay) {}

  void read(Index first, std::span<float> out) const override {
    ensure(first >= 0 && first + std::ssize(out) <= info().samples, "samples inside the channel");
    std::ranges::fill(out, NAN);
    first -= delay_;
    const Index end = first + std::ssize(out);
    auto run = std::ranges::partition_point(*runs_, [&](const SampleTimeline::Run& early) {
      return early.first + early.count <= first;
    });
    for (; run != runs_->end() && run->first < end; ++run) {
      const Index from = std::max(first, run->first);
      const Index to = std::min(end, run->first + run->count);
      stored_->read(run->stored + from - run->first, out.subspan(from - first, to - from));
    }
  }

 private:
  ChannelPtr stored_;
  std::shared_ptr<const Runs> runs_;
  Index delay_;
};

}  // namespace

void SampleTimeline::add(Index stored, double number, Index count) {
  if (empty()) origin_ = number;
  if (!(std::abs(number - origin_) < kMaxSampleNumber) || runs_->size() == kMaxRuns) {
    refuse("{}: the times of its samples are damaged. Copy or export it again", source_);
  }
  const Index first = std::llround(number - origin_);
  samples_ += count;
  if (!empty()) {
    Run& last = runs_->back();
    const Index overlap = last.first + last.count - first;
    if (overlap > kMaxOverlapSamples || overlap >= last.count) {
      refuse(
          "{}: its times step back by {:g} s after {:g} s, so it is damaged or holds several "
          "recordings. Copy it again, or export each recording alone",
          source_, overlap / rate_, (last.first + last.count) / rate_);
    }
    if (overlap == 0 && stored == last.stored + last.count) {
      last.count += count;
      return;
    }
    last.count -= std::max<Index>(overlap, 0);
    samples_ -= std::max<Index>(overlap, 0);
  }
  runs_->push_back({stored, first, count});
}

void SampleTimeline::add_blocks(Index blocks, Index block_samples,
                                const std::function<double(Index)>& number_of) {
  const std::function<void(Index, Index)> add_range = [&](Index first, Index count) {
    const double number = number_of(first);
    if (count == 1 || number_of(first + count - 1) - number == (count - 1) * block_samples) {
      add(first * block_samples, number, count * block_samples);
      return;
    }
    add_range(first, count / 2);
    add_range(first + count / 2, count - count / 2);
  };
  if (blocks > 0) add_range(0, blocks);
}

void SampleTimeline::add_to(RecordingFile& recording, const ChannelPtr& stored,
                            const std::string& unit, ChannelDetails details) const {
  ensure(!empty(), "a timeline with samples");
  const Index end = runs_->back().first + runs_->back().count;
  details.gap_seconds = (end - samples_) / rate_;
  if (details.delay_seconds < kMinDelaySeconds) details.delay_seconds = 0;
  const double missing = details.gap_seconds + details.delay_seconds;
  if (!(missing <= std::max(kMaxGapDays * kSecondsPerDay, kMaxGapRatio * samples_ / rate_))) {
    refuse(
        "{}: its gaps last {:g} s, over {} days and ten times its signal. Export each part alone",
        source_, missing, kMaxGapDays);
  }
  ChannelInfo info = stored->info();
  const Index delay = std::llround(details.delay_seconds * info.rate);
  info.samples = delay + end;
  const bool unbroken = delay == 0 && runs_->size() == 1 && runs_->front().stored == 0 &&
                        end == stored->info().samples;
  add_channel(recording, source_,
              unbroken ? stored : std::make_shared<PlacedChannel>(info, stored, runs_, delay), unit,
              std::move(details));
}

}  // namespace dormouse
