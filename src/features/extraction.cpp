#include "features/extraction.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <utility>

#include "core/error.h"
#include "core/parallel.h"
#include "core/terminal.h"
#include "dsp/scratch.h"
#include "features/extractors/band_powers.h"
#include "features/quality/faults.h"

namespace dormouse {
namespace {

/// A block is long enough for its margins to cost little, and short enough to stay in the
/// processor's cache.
constexpr double kBlockSeconds = 120;
/// The filters of `prepare` usually read this far beyond a block. Going further only costs another
/// read.
constexpr double kFilterSeconds = 1.5;

/// Keeps one stretch of a channel, so that the search for faults and the features share one read of
/// the file. It serves one thread at a time.
class HeldChannel final : public Channel {
 public:
  explicit HeldChannel(ChannelPtr source) : Channel(source->info()), source_(std::move(source)) {}

  void hold(double from_seconds, double to_seconds) {
    first_ = within(std::llround(from_seconds * info().rate));
    samples_.resize(within(std::llround(to_seconds * info().rate)) - first_);
    source_->read(first_, samples_);
  }

  /// Returns the samples of an epoch, which must lie in the stretch that is held.
  std::span<const float> epoch(Index number, double seconds) const {
    const Index begin = within(epoch_start(number, seconds, info().rate));
    const Index end = within(epoch_start(number + 1, seconds, info().rate));
    return std::span(samples_).subspan(begin - first_, end - begin);
  }

  void read(Index first, std::span<float> out) const override {
    if (first >= first_ && first + std::ssize(out) <= first_ + std::ssize(samples_)) {
      std::copy_n(samples_.begin() + (first - first_), out.size(), out.begin());
    } else {
      source_->read(first, out);
    }
  }

 private:
  Index within(Index sample) const { return std::clamp<Index>(sample, 0, info().samples); }

  ChannelPtr source_;
  Index first_ = 0;
  std::vector<float> samples_;
};

/// Holds the level of each epoch of the EEG, the second EEG and the EMG, for those that are read.
using Levels = std::array<std::vector<EpochLevel>, 3>;
constexpr std::array kChannels = {&Recording::eeg, &Recording::second_eeg, &Recording::emg};
constexpr std::array kWhenFlat = {Fault::FlatEeg, Fault::FlatEeg, Fault::FlatEmg};

/// Computes one block after another.
class Worker {
 public:
  /// `used` tells which channels the extractor reads.
  Worker(const FeatureExtractor& extractor, Recording recording, const Recording& used)
      : extractor_(extractor) {
    for (std::size_t c = 0; c < kChannels.size(); ++c) {
      if (!(used.*kChannels[c])) continue;
      watched_[c] = std::make_shared<HeldChannel>(recording.*kChannels[c]);
      recording.*kChannels[c] = watched_[c];
    }
    working_ = extractor.prepare(recording);
  }

  void compute(Index first, std::span<Fault> faults, Levels& levels, std::span<float> values) {
    const double seconds = extractor_.epoch_seconds();
    const double margin = extractor_.margin_seconds() + kFilterSeconds;
    for (std::size_t c = 0; c < kChannels.size(); ++c) {
      const auto& channel = watched_[c];
      if (!channel) continue;
      channel->hold(first * seconds - margin, (first + std::ssize(faults)) * seconds + margin);
      for (Index i = 0; i < std::ssize(faults); ++i) {
        if (faults[i] != Fault::None) continue;
        const auto samples = channel->epoch(first + i, seconds);
        faults[i] = find_fault(samples, kWhenFlat[c]);
        levels[c][first + i] = level_of(samples, channel->info().rate);
      }
    }
    extractor_.compute(working_, first, values);
  }

 private:
  const FeatureExtractor& extractor_;
  std::array<std::shared_ptr<HeldChannel>, kChannels.size()> watched_;
  Recording working_;
};

}  // namespace

Extraction::Extraction(const FeatureExtractor& extractor, Recording recording)
    : extractor_(extractor),
      recording_(std::move(recording)),
      working_(extractor.prepare(recording_)),
      layout_(extractor.layout(working_)),
      epochs_(recording_.epochs(extractor.epoch_seconds())) {
  if (epochs_ < 1) {
    refuse(
        "{}: the recording lasts {:g} s, less than one epoch of {:g} s. Check its sampling rate, "
        "or give a longer one",
        recording_.name, recording_.duration_seconds(), extractor.epoch_seconds());
  }
}

std::vector<Fault> Extraction::run(const BlockSink& sink) const {
  auto faults = working_.table ? table_faults(working_) : std::vector(epochs_, Fault::None);
  Levels levels;
  for (std::size_t c = 0; c < kChannels.size(); ++c) {
    if (working_.*kChannels[c]) levels[c].resize(epochs_);
  }
  Progress progress("Features of " + recording_.name, epochs_);
  std::mutex mutex;
  std::vector<std::unique_ptr<Worker>> free_workers;
  const auto take_worker = [&] {
    const std::scoped_lock lock(mutex);
    if (free_workers.empty()) return std::make_unique<Worker>(extractor_, recording_, working_);
    auto worker = std::move(free_workers.back());
    free_workers.pop_back();
    return worker;
  };
  const auto block = static_cast<Index>(std::ceil(kBlockSeconds / extractor_.epoch_seconds()));
  parallel_blocks(epochs_, block, [&](Index first, Index count) {
    auto worker = take_worker();
    const Scratch values(count * layout_.values_per_epoch());
    worker->compute(first, std::span(faults).subspan(first, count), levels, values.span());
    sink(first * layout_.values_per_epoch(), values.span());
    progress.advance(count);
    const std::scoped_lock lock(mutex);
    free_workers.push_back(std::move(worker));
  });
  for (std::size_t c = 0; c < kChannels.size(); ++c) {
    const ChannelPtr& channel = recording_.*kChannels[c];
    if (channel && channel->info().rate < kMinElectrodeRate) continue;
    mark_disconnected(levels[c], extractor_.epoch_seconds(), kWhenFlat[c], faults, levels.back());
  }
  if (std::ranges::find(faults, Fault::None) == faults.end()) {
    refuse(
        "{}: no epoch can be used (the first has {}). Check that the right channels are chosen "
        "and that they were connected",
        recording_.name, describe(faults.front()));
  }
  return faults;
}

void stream_channel(const Channel& channel, const BlockSink& sink) {
  parallel_blocks(channel.info().samples, Index{1} << 16, [&](Index first, Index count) {
    const Scratch samples(count);
    channel.read(first, samples.span());
    sink(first, samples.span());
  });
}

}  // namespace dormouse
