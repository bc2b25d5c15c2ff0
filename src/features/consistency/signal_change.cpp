#include "features/consistency/signal_change.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/band_table.h"
#include "core/diagnostics.h"
#include "core/order_statistics.h"
#include "core/parallel.h"
#include "features/consistency/band_sample.h"

namespace dormouse {
namespace {

/// A stretch of sampled epochs in which some level differs from the rest of the recording.
struct LevelChange {
  Bout rows;
  double factor = 1;  ///< Its amplitude over that of the rest.

  double times_off() const { return std::max(factor, 1 / factor); }
};

/// Lists for each row the other rows that are nearest to it in `traits` (rows x traits).
std::vector<std::vector<Index>> most_alike(const Matrix& traits) {
  constexpr Index kNeighbours = 12;
  std::vector<std::vector<Index>> neighbours(traits.rows);
  parallel_for(traits.rows, [&](Index i) {
    std::vector<std::pair<float, Index>> others(traits.rows);
    for (Index j = 0; j < traits.rows; ++j) {
      float distance = i == j ? INFINITY : 0;
      for (Index c = 0; c < traits.columns; ++c) {
        distance += (traits(i, c) - traits(j, c)) * (traits(i, c) - traits(j, c));
      }
      others[j] = {distance, j};
    }
    std::ranges::partial_sort(others, others.begin() + kNeighbours);
    for (Index k = 0; k < kNeighbours; ++k) neighbours[i].push_back(others[k].second);
  });
  return neighbours;
}

/// Returns by how much each row's level exceeds that of its neighbours. The extremes are cut back,
/// as they are mostly artifacts.
std::vector<double> excess_over(const std::vector<std::vector<Index>>& neighbours,
                                const std::vector<float>& levels) {
  constexpr double kExtremeShare = 0.02;
  std::vector<double> excess(levels.begin(), levels.end());
  for (std::size_t i = 0; i < excess.size(); ++i) {
    for (const Index other : neighbours[i])
      excess[i] -= double{levels[other]} / neighbours[i].size();
  }
  std::vector<double> sorted = excess;
  const double low = quantile(sorted, kExtremeShare);
  const double high = quantile(sorted, 1 - kExtremeShare);
  for (double& value : excess) value = std::clamp(value, low, high);
  return excess;
}

/// Finds the stretch whose mean excess of log power differs most surely from the rest's. It and the
/// rest have at least `min_rows` each. A lasting change is given as the part that follows it.
LevelChange largest_change(std::vector<double> excess, Index min_rows) {
  const Index rows = std::ssize(excess);
  const double mean = std::reduce(excess.begin(), excess.end()) / rows;
  std::vector<double> sums(rows + 1);
  for (Index i = 0; i < rows; ++i) sums[i + 1] = sums[i] + excess[i] - mean;
  // A stretch that came nearer than this to either end would leave too little there to judge.
  const Index min_margin = min_rows / 2;
  Bout best{min_rows, rows - min_rows};
  double best_score = 0;
  for (Index length = min_rows; length <= rows - min_rows; ++length) {
    const double weight = 1 / static_cast<double>(length * (rows - length));
    for (Index first = min_margin; first + length <= rows; ++first) {
      const Index after = rows - first - length;
      const double sum = sums[first + length] - sums[first];
      if ((after > 0 && after < min_margin) || sum * sum * weight <= best_score) continue;
      best = {first, length};
      best_score = sum * sum * weight;
    }
  }
  const std::vector<double> inside(excess.begin() + best.first, excess.begin() + best.end());
  excess.erase(excess.begin() + best.first, excess.begin() + best.end());
  return {best, std::exp((upper_median(inside) - upper_median(excess)) / 2)};
}

/// Writes a time into the recording, with the time of day if that is known.
std::string time_into(const Recording& recording, double seconds) {
  const auto minutes = std::llround(seconds / 60);
  std::string text = fmt::format("{} h {:02} min", minutes / 60, minutes % 60);
  if (!recording.start) return text;
  return fmt::format("{} ({:.5})", text,
                     format_clock_time(recording.start->clock_seconds + seconds));
}

/// One quantity that is watched for a change.
struct WatchedLevel {
  const char* subject;  ///< It starts a clause, such as "the EEG is".
  LevelChange change;
  double min_factor;
};

std::vector<WatchedLevel> watched_levels(const BandSample& sample, Index min_rows) {
  // These factors of amplitude were set by trial, just above what steady recordings reach. The EMG
  // drifts with posture, and slow waves shrink as an animal sleeps.
  constexpr double kMinEegFactor = 1.24;
  constexpr double kMinEmgFactor = 2.1;
  constexpr double kMinTiltFactor = 1.65;
  Matrix shapes = sample.eeg;
  Matrix tone_and_theta(sample.size(), 2);
  std::vector<float> sizes;
  std::vector<float> tilts;
  for (Index i = 0; i < sample.size(); ++i) {
    const auto bands = shapes.row(i);
    sizes.push_back(std::reduce(bands.begin(), bands.end()) / static_cast<float>(bands.size()));
    for (float& band : bands) band -= sizes.back();
    tilts.push_back(bands.back() - bands[0]);
    tone_and_theta(i, 0) = sample.emg.empty() ? 0 : sample.emg[i];
    tone_and_theta(i, 1) = bands[1] - bands[0];
  }
  const auto by_shape = most_alike(shapes);
  std::vector<WatchedLevel> watched{
      {"the EEG is", largest_change(excess_over(by_shape, sizes), min_rows), kMinEegFactor}};
  if (sample.emg.empty()) return watched;
  watched.push_back(
      {"the EMG is", largest_change(excess_over(by_shape, sample.emg), min_rows), kMinEmgFactor});
  // A change in the EMG would itself make unlike epochs pass for alike here.
  if (watched.back().change.times_off() >= kMinEmgFactor) return watched;
  watched.push_back({"the EEG's fast waves, against its slow ones, are",
                     largest_change(excess_over(most_alike(tone_and_theta), tilts), min_rows),
                     kMinTiltFactor});
  return watched;
}

}  // namespace

void warn_if_signal_changes(const Recording& recording, double epoch_seconds) {
  constexpr double kSampledSeconds = 4;
  // A day is sampled every four minutes. Past four days, comparing all pairs would cost too much.
  constexpr double kSamplesPerDay = 360;
  constexpr double kMaxDays = 4;
  // A shorter stretch may be one unusual bout. With fewer bands, unlike epochs pass for alike.
  constexpr double kMinSeconds = 900;
  constexpr Index kMinRows = 20;
  constexpr Index kMinBands = 4;
  const double duration = recording.duration_seconds();
  if (duration < 2 * kMinSeconds) return;
  const double seconds = recording.table ? recording.table->epoch_seconds : kSampledSeconds;
  const std::vector<Index> epochs = spread_evenly(
      recording.epochs(seconds),
      std::llround(kSamplesPerDay * std::clamp(duration / kSecondsPerDay, 1.0, kMaxDays)));
  const BandSample sample = sample_bands(recording, seconds, epochs);
  const Index min_rows =
      std::max<Index>(kMinRows, std::llround(kMinSeconds / duration * std::ssize(epochs)));
  if (sample.size() < 2 * min_rows || sample.eeg.columns < kMinBands) return;

  for (const auto& [subject, change, min_factor] : watched_levels(sample, min_rows)) {
    if (change.times_off() < min_factor) continue;
    const bool lasts = change.rows.end() == sample.size();
    const double from = sample.epochs[change.rows.first] * seconds;
    const double to = lasts ? duration : sample.epochs[change.rows.end()] * seconds;
    const auto first = static_cast<Index>(from / epoch_seconds);
    warn("signal-change", {Bout{first, static_cast<Index>(to / epoch_seconds) - first}},
         "{}: from about {} to {}, {} about {:.1f} times {} than in the rest of the recording. The "
         "gain or an electrode may have changed, and one calibration cannot suit both parts. Score "
         "each part by itself",
         recording.name, time_into(recording, from), lasts ? "the end" : time_into(recording, to),
         subject, change.times_off(), change.factor > 1 ? "larger" : "smaller");
  }
}

}  // namespace dormouse
