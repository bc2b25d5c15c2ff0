// A loose electrode shows only beside the rest of a recording.
#include <algorithm>
#include <cmath>

#include "core/hypnogram.h"
#include "core/order_statistics.h"
#include "features/quality/faults.h"

namespace dormouse {
namespace {

// Sleep and waking change the EEG's size about threefold, and the EMG's up to thirtyfold.
constexpr float kEegRange = 10;
constexpr float kEmgBelowMedian = 100;
constexpr float kEmgBelowQuartile = 20;
/// Movement artifacts are shorter.
constexpr double kSustainedSeconds = 60;
/// Shares of `spread`.
constexpr float kSmoothAsEeg = 0.65F;
constexpr float kAsWhiteNoise = 0.85F;

float usual_level(const std::vector<EpochLevel>& levels, float EpochLevel::* part, double share) {
  std::vector<float> values;
  values.reserve(levels.size());
  for (const EpochLevel& level : levels) values.push_back(level.*part);
  return static_cast<float>(quantile(values, share, Between::Upper));
}

bool is_smooth(const EpochLevel& level) { return level.rough < kSmoothAsEeg * level.spread; }

bool is_white(const EpochLevel& level) {
  return std::min(level.rough, level.aperiodic) > kAsWhiteNoise * level.spread;
}

}  // namespace

EpochLevel level_of(std::span<const float> samples, double rate) {
  constexpr Index kPoints = 128;
  // Half a second holds whole cycles of both 50 and 60 Hz.
  const bool even = std::abs(std::remainder(rate, 2)) < 0.1;
  const Index far = std::min(std::llround(even ? rate / 2 : rate), std::ssize(samples) / 2LL);
  const Index near = std::min<Index>(std::max(1LL, std::llround(rate / 128)), far);
  const Index stride = ((std::ssize(samples) - far) / kPoints) | 1;
  double count = 0;
  double sum = 0;
  double squares = 0;
  double far_squares = 0;
  double near_squares = 0;
  for (Index i = far; i < std::ssize(samples); i += stride) {
    const double value = static_cast<double>(samples[i]) - samples[0];
    const double far_change = samples[i] - samples[i - far];
    const double near_change = samples[i] - samples[i - near];
    ++count;
    sum += value;
    squares += value * value;
    far_squares += far_change * far_change;
    near_squares += near_change * near_change;
  }
  if (count == 0) return {};
  const auto root = [&](double total) {
    return static_cast<float>(std::sqrt(std::max(total, 0.0) / count));
  };
  return {root(squares - sum * sum / count), root(far_squares / 2), root(near_squares / 2)};
}

void mark_disconnected(std::span<const EpochLevel> levels, double epoch_seconds, Fault when_flat,
                       std::span<Fault> faults) {
  const bool eeg = when_flat == Fault::FlatEeg;
  std::vector<EpochLevel> usual;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    if (faults[i] == Fault::None) usual.push_back(levels[i]);
  }
  if (usual.empty()) return;
  // So the EEG's usual size is found even if the electrode was loose for most of the time.
  const bool has_eeg = eeg && std::ranges::count_if(usual, is_smooth) * 10 >= std::ssize(usual);
  if (has_eeg) std::erase_if(usual, [](const EpochLevel& level) { return !is_smooth(level); });
  const float spread = usual_level(usual, &EpochLevel::spread, 0.5);
  const float aperiodic = usual_level(usual, &EpochLevel::aperiodic, 0.5);
  float least =
      eeg ? aperiodic / kEegRange
          : std::max(aperiodic / kEmgBelowMedian,
                     usual_level(usual, &EpochLevel::aperiodic, 0.25) / kEmgBelowQuartile);
  if (aperiodic < spread / 100) least = 0;  // a test signal, which repeats throughout

  const Fault disconnected = eeg ? Fault::DisconnectedEeg : Fault::DisconnectedEmg;
  std::vector<bool> odd(levels.size());
  for (std::size_t i = 0; i < levels.size(); ++i) {
    if (faults[i] != Fault::None) continue;
    odd[i] = eeg && (levels[i].spread > kEegRange * spread || (has_eeg && is_white(levels[i])));
    if (levels[i].aperiodic < least) faults[i] = disconnected;
  }
  for (const Bout& bout : bouts_of(odd)) {
    if (!odd[bout.first] || bout.length * epoch_seconds < kSustainedSeconds) continue;
    std::ranges::fill(faults.subspan(bout.first, bout.length), disconnected);
  }
}

}  // namespace dormouse
