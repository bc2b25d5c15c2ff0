#include "features/quality/faults.h"

#include <algorithm>
#include <cmath>

#include "dsp/derived_channel.h"
#include "dsp/kernels.h"
#include "dsp/scratch.h"

namespace dormouse {
namespace {

/// A larger sample counts as missing, because its power would overflow a float.
constexpr float kMaxSample = 1e15F;
/// A gap is filled this far in, which is further than any window or filter of a usable epoch
/// reaches.
constexpr double kReachSeconds = 4;
// An epoch is clipped if this share of its samples lies at its extremes. The EMG is allowed more,
// because ordinary movement often clips it.
constexpr double kClippedEegShare = 0.2;
constexpr double kClippedEmgShare = 0.5;
/// A signal must span more steps of the converter than this before it can be called clipped.
constexpr float kMinClippedSteps = 8;
/// An epoch is neither flat nor clipped unless one sample in this many repeats the one before.
constexpr Index kRepeatOneIn = 64;

bool is_present(float sample) { return std::abs(sample) <= kMaxSample; }

void fill_gaps(std::span<float> samples, Index reach) {
  const Index count = std::ssize(samples);
  for (Index first = 0; first < count; ++first) {
    if (is_present(samples[first])) continue;
    Index end = first;
    while (end < count && !is_present(samples[end])) ++end;
    for (Index i = first; i < end; ++i) {
      const Index back = first > 0 ? i - first + 1 : reach + 1;
      const Index ahead = end < count ? end - i : reach + 1;
      samples[i] = std::min(back, ahead) > reach ? 0 : samples[back <= ahead ? first - 1 : end];
    }
    first = end;
  }
}

Index longest_flat_run(std::span<const float> samples) {
  Index longest = 1;
  for (Index i = 1, run = 1; i < std::ssize(samples); ++i) {
    run = samples[i] == samples[i - 1] ? run + 1 : 1;
    longest = std::max(longest, run);
  }
  return longest;
}

bool is_clipped(std::span<const float> samples, double share) {
  const auto [low, high] = std::ranges::minmax(samples);
  const Index at_extremes = std::ranges::count(samples, low) + std::ranges::count(samples, high);
  if (at_extremes < share * std::ssize(samples)) return false;
  // A weak signal that spans only a few steps of the converter is often at its extremes too.
  float step = high - low;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    if (samples[i] != samples[i - 1]) step = std::min(step, std::abs(samples[i] - samples[i - 1]));
  }
  return step == high - low || kMinClippedSteps * step < high - low;
}

class GapFilledChannel final : public DerivedChannel {
 public:
  explicit GapFilledChannel(const ChannelPtr& channel)
      : DerivedChannel(channel->info(), channel, Index{1} << 16) {}

 private:
  void read_block(Index first, std::span<float> out) const override {
    source().read(first, out);
    if (kernels::all_within(out, kMaxSample)) return;
    const auto reach = static_cast<Index>(kReachSeconds * info().rate);
    const Index begin = std::max<Index>(0, first - reach);
    const Scratch wider(std::min(info().samples, first + std::ssize(out) + reach) - begin);
    source().read(begin, wider.span());
    fill_gaps(wider.span(), reach);
    std::copy_n(&wider[first - begin], out.size(), out.begin());
  }
};

}  // namespace

Fault find_fault(std::span<const float> samples, Fault when_flat) {
  if (!kernels::all_within(samples, kMaxSample)) return Fault::MissingValues;
  if (samples.size() < 2) return when_flat;
  // Flat and clipped epochs both repeat many samples, and counting those is quick.
  const Index repeats = kernels::count_repeats(samples);
  if (repeats == 0 || repeats < std::ssize(samples) / kRepeatOneIn) return Fault::None;
  if (2 * longest_flat_run(samples) >= std::ssize(samples)) return when_flat;
  const bool eeg = when_flat == Fault::FlatEeg;
  if (!is_clipped(samples, eeg ? kClippedEegShare : kClippedEmgShare)) return Fault::None;
  return eeg ? Fault::ClippedEeg : Fault::ClippedEmg;
}

ChannelPtr without_missing_values(const ChannelPtr& channel) {
  return std::make_shared<GapFilledChannel>(channel);
}

}  // namespace dormouse
