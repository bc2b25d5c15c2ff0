// Finds loose electrodes, which show only when an epoch is compared with the rest of its recording.
#include <algorithm>
#include <array>
#include <cmath>

#include "core/hypnogram.h"
#include "core/order_statistics.h"
#include "features/quality/faults.h"

namespace dormouse {
namespace {

// Sleep and waking change the EEG's size about threefold, and the EMG's up to thirtyfold.
// These factors of amplitude lie beyond that.
constexpr float kMaxEegFactor = 10;
constexpr float kMaxEmgBelowMedian = 100;
constexpr float kMaxEmgBelowQuartile = 20;
constexpr float kMaxWakeFactor = 1.5F;  ///< The EEG of Wake is no larger than that of sleep.
// These limit `rough` as a share of `spread`: an EEG changes little in 8 ms, and white noise
// changes completely.
constexpr float kMaxEegRoughness = 0.65F;
constexpr float kMinNoiseRoughness = 0.85F;
/// A channel is taken to hold EEG if at least one epoch in this many is as smooth as one.
constexpr Index kSmoothOneIn = 10;
/// A channel whose aperiodic part is this many times smaller than the whole is a test signal.
constexpr float kTestSignalFactor = 100;

float level_quantile(const std::vector<EpochLevel>& levels, float EpochLevel::* part,
                     double share) {
  std::vector<float> values;
  values.reserve(levels.size());
  for (const EpochLevel& level : levels) values.push_back(level.*part);
  return static_cast<float>(quantile(values, share, Between::Upper));
}

bool is_smooth(const EpochLevel& level) { return level.rough < kMaxEegRoughness * level.spread; }

bool is_white(const EpochLevel& level) {
  return std::min(level.rough, level.aperiodic) > kMinNoiseRoughness * level.spread;
}

/// Tells whether the EMG is all but always louder in a bout than it is while the EEG is smooth.
bool is_awake_in(const Bout& bout, std::span<const EpochLevel> eeg,
                 std::span<const EpochLevel> emg) {
  constexpr float kMinLoudness = 2;
  constexpr double kMinLoudShare = 0.9;
  std::vector<EpochLevel> asleep;
  for (std::size_t i = 0; i < emg.size(); ++i) {
    if (is_smooth(eeg[i]) && emg[i].aperiodic > 0) asleep.push_back(emg[i]);
  }
  if (asleep.empty()) return false;
  const float least = kMinLoudness * level_quantile(asleep, &EpochLevel::aperiodic, 0.5);
  const auto is_loud = [&](const EpochLevel& level) { return level.aperiodic > least; };
  return std::ranges::count_if(emg.subspan(bout.first, bout.length), is_loud) >=
         kMinLoudShare * bout.length;
}

}  // namespace

bool is_like_eeg(const EpochLevel& level) {
  return is_smooth(level) && 2 * level.aperiodic > level.spread;
}

EpochLevel level_of(std::span<const float> samples, double rate) {
  constexpr Index kPoints = 128;  // About this many samples are used, which keeps the check quick.
  // Half a second holds whole cycles of both 50 and 60 Hz.
  const bool even = std::abs(std::remainder(rate, 2)) < 0.1;
  const Index far = std::min(std::llround(even ? rate / 2 : rate), std::ssize(samples) / 2LL);
  const Index near = std::min<Index>(std::max(1LL, std::llround(rate / 128)), far);
  const Index stride = ((std::ssize(samples) - far) / kPoints) | 1;
  const Index count = (std::ssize(samples) - far + stride - 1) / stride;
  if (count <= 0) return {};
  // Four points at a time keep the processor's adders busy.
  using Four = float __attribute__((vector_size(4 * sizeof(float))));
  std::array<Four, 4> totals{};
  for (Index point = 0; point < count; point += 4) {
    const auto at = [&](Index back) {
      const float* x = &samples[far + point * stride - back];
      if (point + 4 <= count)
        return Four{x[0], x[stride], x[2 * stride], x[3 * stride]} - samples[0];
      Four rest{};
      for (Index i = 0; point + i < count; ++i) rest[i] = x[i * stride] - samples[0];
      return rest;
    };
    const Four value = at(0);
    const Four far_change = value - at(far);
    const Four near_change = value - at(near);
    totals[0] += value;
    totals[1] += value * value;
    totals[2] += far_change * far_change;
    totals[3] += near_change * near_change;
  }
  const auto total = [](Four parts) {
    return static_cast<double>(parts[0]) + parts[1] + parts[2] + parts[3];
  };
  const double sum = total(totals[0]);
  const auto root = [&](double squares) {
    return static_cast<float>(std::sqrt(std::max(squares, 0.0) / count));
  };
  return {root(total(totals[1]) - sum * sum / count), root(total(totals[2]) / 2),
          root(total(totals[3]) / 2)};
}

void mark_disconnected(std::span<const EpochLevel> levels, double epoch_seconds, Fault when_flat,
                       std::span<Fault> faults, std::span<const EpochLevel> emg) {
  const bool eeg = when_flat == Fault::FlatEeg;
  std::vector<EpochLevel> usable;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    if (faults[i] == Fault::None) usable.push_back(levels[i]);
  }
  if (usable.empty()) return;
  // Only smooth epochs set the EEG's usual size, so that it is found even if the electrode was
  // loose for most of the time.
  const bool has_eeg =
      eeg && std::ranges::count_if(usable, is_smooth) * kSmoothOneIn >= std::ssize(usable);
  if (has_eeg) std::erase_if(usable, [](const EpochLevel& level) { return !is_smooth(level); });
  const float spread = level_quantile(usable, &EpochLevel::spread, 0.5);
  const float aperiodic = level_quantile(usable, &EpochLevel::aperiodic, 0.5);
  float min_aperiodic =
      eeg ? aperiodic / kMaxEegFactor
          : std::max(aperiodic / kMaxEmgBelowMedian,
                     level_quantile(usable, &EpochLevel::aperiodic, 0.25) / kMaxEmgBelowQuartile);
  if (aperiodic < spread / kTestSignalFactor) min_aperiodic = 0;

  const Fault disconnected = eeg ? Fault::DisconnectedEeg : Fault::DisconnectedEmg;
  std::vector<bool> suspect(levels.size());
  for (std::size_t i = 0; i < levels.size(); ++i) {
    if (faults[i] != Fault::None) continue;
    suspect[i] =
        eeg && (levels[i].spread > kMaxEegFactor * spread || (has_eeg && is_white(levels[i])));
    if (levels[i].aperiodic < min_aperiodic) faults[i] = disconnected;
  }
  for (const Bout& bout : bouts_of(suspect)) {
    if (!suspect[bout.first] || bout.length * epoch_seconds < kMinDisconnectedSeconds) continue;
    const auto is_large = [&](const EpochLevel& level) {
      return level.spread > kMaxWakeFactor * spread;
    };
    if (std::ranges::none_of(levels.subspan(bout.first, bout.length), is_large) &&
        is_awake_in(bout, levels, emg))
      continue;
    std::ranges::fill(faults.subspan(bout.first, bout.length), disconnected);
  }
}

}  // namespace dormouse
