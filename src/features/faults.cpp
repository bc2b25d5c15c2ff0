#include "features/faults.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "dsp/derived_channel.h"
#include "dsp/kernels.h"
#include "dsp/scratch.h"

namespace dormouse {
namespace {

constexpr float kLargestSample = 1e15F;
/// Further than any window or filter of a sound epoch reaches into a gap.
constexpr double kReachSeconds = 4;

bool is_present(float sample) { return std::abs(sample) <= kLargestSample; }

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

class MendedChannel final : public DerivedChannel {
 public:
  explicit MendedChannel(const ChannelPtr& channel)
      : DerivedChannel(channel->info(), channel, Index{1} << 16) {}

 private:
  void read_block(Index first, std::span<float> out) const override {
    source().read(first, out);
    if (kernels::all_within(out, kLargestSample)) return;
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
  if (!kernels::all_within(samples, kLargestSample)) return Fault::MissingValues;
  const bool flat = std::ranges::adjacent_find(samples, std::not_equal_to()) == samples.end();
  return flat ? when_flat : Fault::None;
}

ChannelPtr without_missing_values(const ChannelPtr& channel) {
  return std::make_shared<MendedChannel>(channel);
}

}  // namespace dormouse
