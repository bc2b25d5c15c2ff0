#include "dsp/resample.h"

#include <hwy/aligned_allocator.h>

#include <cmath>
#include <map>
#include <mutex>

#include "dsp/derived_channel.h"
#include "dsp/fir.h"
#include "dsp/kernels.h"
#include "dsp/scratch.h"

namespace dormouse {
namespace {

/// Positions are counted in ticks: `up` of them to an input sample and `down` to an output sample.
struct Ticks {
  Index up = 1;
  double down = 1;  ///< whole where the ratio of the rates is a small fraction

  auto operator<=>(const Ticks&) const = default;
};

Ticks ticks_for(double inputs_per_output) {
  // Both count ticks to a sample of the lower rate, and bound the size of the table of taps. A
  // ratio that no fraction within the first limit gives is rounded to the nearest tick of the
  // second.
  constexpr double kMaxExactTicks = 65536;
  constexpr double kApproximateTicks = 16384;
  constexpr double kWholeTolerance = 1e-13;  // relative; it allows for rounding in the ratio
  const double widest = std::max(1.0, inputs_per_output);
  for (Index up = 1; up * widest <= kMaxExactTicks; ++up) {
    const double down = up * inputs_per_output;
    if (std::abs(down - std::rint(down)) < kWholeTolerance * down) return {up, std::rint(down)};
  }
  const auto up = static_cast<Index>(std::ceil(kApproximateTicks / widest));
  return {up, up * inputs_per_output};
}

/// Row p holds the taps for an output that lies p ticks after the input under column `before`.
struct PhaseTable {
  Index before = 0;
  Index columns = 0;
  hwy::AlignedFreeUniquePtr<float[]> taps;
};

PhaseTable design_phases(const Ticks& ticks) {
  const double period = std::max<double>(ticks.up, ticks.down);
  const auto half = static_cast<Index>(10 * period);
  const std::vector<double> filter = kaiser_fir({.taps = 2 * half + 1, .beta = 5}, 0, 0.5 / period);
  const Index before = half / ticks.up;
  const Index used = before + 1 + (half + ticks.up - 1) / ticks.up;
  const Index lanes = kernels::kMaxLanes;
  const Index columns = (used + lanes - 1) / lanes * lanes;
  PhaseTable table{before, columns, hwy::AllocateAligned<float>(ticks.up * columns)};
  if (!table.taps) throw std::bad_alloc();
  for (Index phase = 0; phase < ticks.up; ++phase) {
    for (Index column = 0; column < columns; ++column) {
      const Index lag = (column - before) * ticks.up - phase;
      table.taps[phase * columns + column] =
          std::abs(lag) <= half ? ticks.up * filter[half + lag] : 0;
    }
  }
  return table;
}

/// Returns the table of taps for a ratio. It is designed once for all the channels and threads that
/// are using it.
std::shared_ptr<const PhaseTable> shared_phases(const Ticks& ticks) {
  static std::mutex mutex;
  static std::map<Ticks, std::weak_ptr<const PhaseTable>> tables;
  const std::scoped_lock lock(mutex);
  auto table = tables[ticks].lock();
  if (!table) tables[ticks] = table = std::make_shared<PhaseTable>(design_phases(ticks));
  return table;
}

ChannelInfo at_rate(ChannelInfo info, double rate) {
  info.samples = static_cast<Index>(std::ceil(info.samples * rate / info.rate - 1e-6));
  info.rate = rate;
  return info;
}

class Resampler : public DerivedChannel {
 public:
  Resampler(const ChannelPtr& channel, double rate)
      : DerivedChannel(
            at_rate(channel->info(), rate), channel,
            static_cast<Index>(kBlock * std::min(1.0, rate / channel->info().rate)) + 1) {}

 private:
  static constexpr double kBlock = 16384;  ///< samples, on the side that has more
};

class PolyphaseResampler final : public Resampler {
 public:
  PolyphaseResampler(const ChannelPtr& channel, double rate)
      : Resampler(channel, rate),
        ticks_(ticks_for(channel->info().rate / rate)),
        table_(shared_phases(ticks_)) {}

 private:
  Index tick_of(Index output) const {
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and `llround` is a slow call
    return static_cast<Index>(output * ticks_.down + 0.5);
  }

  void read_block(Index first, std::span<float> out) const override {
    const Index count = std::ssize(out);
    const Index length = table_->columns;
    const Index origin = tick_of(first) / ticks_.up;
    const Index needed = tick_of(first + count - 1) / ticks_.up - origin + length;
    const Scratch input(needed + kernels::kDecimationSlack);
    read_padded(source(), origin - table_->before, input.span().first(needed), Edge::Mirror);
    if (const auto factor = static_cast<Index>(ticks_.down);
        ticks_.up == 1 && factor == ticks_.down && kernels::can_decimate(factor)) {
      std::ranges::fill(input.span().subspan(needed), 0.0F);
      return kernels::decimate(&input[0], std::span(table_->taps.get(), length), factor, out);
    }

    const Scratch<kernels::TapPlace> places(count);
    const auto shortest_step = static_cast<Index>(ticks_.down) / ticks_.up;
    for (Index i = 0, sample = origin; i < count; ++i, sample += shortest_step) {
      Index phase = tick_of(first + i) - sample * ticks_.up;
      for (; phase >= ticks_.up; phase -= ticks_.up) ++sample;
      places[i] = {static_cast<std::int32_t>(sample - origin),
                   static_cast<std::int32_t>(phase * length)};
    }
    kernels::dot_products(&input[0], table_->taps.get(), length, places.span(), out.data());
  }

  Ticks ticks_;
  std::shared_ptr<const PhaseTable> table_;
};

/// Picks samples, or interpolates between them.
class PointResampler final : public Resampler {
 public:
  PointResampler(const ChannelPtr& channel, double rate, bool interpolate)
      : Resampler(channel, rate), interpolate_(interpolate) {}

 private:
  void read_block(Index first, std::span<float> out) const override {
    const double from = source().info().rate;
    const double to = info().rate;
    const double shift = interpolate_ ? 0 : 0.5;
    const auto position = [&](Index i) { return (first + i) * from / to + shift; };
    const auto origin = static_cast<Index>(position(0));
    const Scratch input(static_cast<Index>(position(std::ssize(out) - 1)) - origin + 2);
    read_padded(source(), origin, input.span(), Edge::Hold);
    for (Index i = 0; i < std::ssize(out); ++i) {
      const double exact = position(i);
      const auto left = static_cast<Index>(exact);
      const float* pair = &input[left - origin];
      out[i] = pair[0];
      if (interpolate_) out[i] += static_cast<float>(exact - left) * (pair[1] - pair[0]);
    }
  }

  bool interpolate_;
};

}  // namespace

ChannelPtr resampled(ChannelPtr channel, double rate, Resampling method) {
  ensure(rate > 0 && channel->info().rate > 0, "rates above zero");
  if (channel->info().rate == rate) return channel;
  if (method == Resampling::AntiAlias) return std::make_shared<PolyphaseResampler>(channel, rate);
  return std::make_shared<PointResampler>(channel, rate, method == Resampling::Linear);
}

}  // namespace dormouse
