// A "tick" is a sample whose time differs from the one before. Where times are exact, each sample
// is a tick. Where they are whole seconds, the first sample of each second is.
#include "io/recordings/sample_times.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/order_statistics.h"
#include "io/recordings/recording_formats.h"

namespace dormouse {
namespace {

/// A sample may lie this far from its stated time. A computer stamps samples late by less, and it
/// is a tenth of the shortest epoch in use.
constexpr double kSlackSeconds = 0.25;

struct Tick {
  Index row = 0;
  double time = 0;
};

/// Calls `visit` with each tick among the first `count` samples.
template <typename Visit>
void for_each_tick(const SampleTimes& times, Index count, Visit visit) {
  constexpr Index kBlockSamples = 1 << 16;
  std::vector<double> block;
  double previous = NAN;
  for (Index first = 0; first < count; first += kBlockSamples) {
    block.resize(std::min(kBlockSamples, count - first));
    times.read(first, block);
    for (Index i = 0; i < std::ssize(block); ++i) {
      if (!std::isfinite(block[i]) || block[i] == previous) continue;
      previous = block[i];
      visit(Tick{first + i, previous});
    }
  }
}

/// How the times usually advance, in their own unit.
struct Pace {
  double period;  ///< from one sample to the next
  double step;    ///< from one tick to the next
};

std::optional<Pace> pace_of(const SampleTimes& times) {
  constexpr Index kProbeSamples = 1 << 18;  // holds eight whole seconds at 30 kHz
  // Jitter evens out within a window, and the median of the windows passes over those with gaps.
  constexpr Index kMinWindows = 16;
  constexpr Index kMaxWindowTicks = 256;
  std::vector<Tick> ticks;
  for_each_tick(times, std::min(times.count, kProbeSamples),
                [&](Tick tick) { ticks.push_back(tick); });
  const Index window = std::clamp<Index>(std::ssize(ticks) / kMinWindows, 1, kMaxWindowTicks);
  std::vector<double> periods;
  std::vector<double> steps;
  for (Index i = window; i < std::ssize(ticks); i += window) {
    const Tick& before = ticks[i - window];
    periods.push_back((ticks[i].time - before.time) / (ticks[i].row - before.row));
    steps.push_back(ticks[i].time - ticks[i - 1].time);
  }
  if (periods.empty()) return {};
  return Pace{quantile(periods, 0.5, Between::Lower), quantile(steps, 0.5, Between::Lower)};
}

/// Samples with no gap among them. The first tick is the one that dates the stretch.
struct TimedStretch {
  Index first_row;
  std::vector<Tick> ticks;  ///< the first, one every few seconds, and the last
};

/// Splits the samples into stretches wherever a tick comes more than `min_gap` seconds late.
class GapFinder {
 public:
  GapFinder(const SampleTimes& times, double per_second, Pace pace, double min_gap)
      : source_(times.source), pace_(pace), min_gap_(min_gap) {
    const double digits = std::log10(pace.step * per_second);
    may_be_rounded_ = std::abs(digits - std::round(digits)) < 0.01;
    for_each_tick(times, times.count, [&](Tick tick) { add({tick.row, tick.time / per_second}); });
  }

  const std::vector<TimedStretch>& stretches() const { return stretches_; }

  /// Returns the shortest gap that these times can show. If that is more than the `min_gap` which
  /// was tried, the stretches are of no use.
  double min_gap() const {
    // A tick that comes early shows jitter, and so one that comes late need not show a gap.
    if (max_early_ > min_gap_) return std::max(kSlackSeconds, 2 * max_early_);
    // At 992 Hz, times rounded to milliseconds skip one again and again, though no sample is lost.
    constexpr Index kMaxSingleGaps = 10;
    return may_be_rounded_ && single_gaps_ > kMaxSingleGaps ? kSingleGap * pace_.period : min_gap_;
  }

 private:
  static constexpr double kSingleGap = 1.5;    ///< periods; a tick less late has lost one sample
  static constexpr double kCheckSeconds = 10;  ///< between the ticks that are kept for checking

  void add(Tick tick) {
    const Tick before = std::exchange(previous_, tick);
    if (stretches_.empty()) return stretches_.push_back({0, {tick}});
    const double step = tick.time - before.time;
    if (step < -kSlackSeconds) {
      refuse(
          "{}: its times step back by {:g} s at sample {}. Put the samples in order, or save each "
          "recording alone",
          source_, -step, tick.row + 1);
    }
    const double late = step - (tick.row - before.row) * pace_.period;
    max_early_ = std::max(max_early_, -late);
    if (min_gap() > min_gap_) return;
    std::vector<Tick>& kept = stretches_.back().ticks;
    // A stretch may begin in the middle of a coarse tick, and is then dated by the next.
    const bool coarse = pace_.step > 2 * pace_.period;
    if (coarse && before.row == stretches_.back().first_row && step < 1.5 * pace_.step) {
      kept = {tick};
    } else if (late > min_gap_) {
      single_gaps_ += late < kSingleGap * pace_.period ? 1 : 0;
      stretches_.push_back({tick.row, {tick}});
    } else if (kept.size() > 1 && tick.time - kept[kept.size() - 2].time < kCheckSeconds) {
      kept.back() = tick;
    } else {
      kept.push_back(tick);
    }
  }

  std::string source_;
  Pace pace_;
  double min_gap_;
  bool may_be_rounded_ = false;  ///< The usual step is a power of ten.
  double max_early_ = 0;
  Index single_gaps_ = 0;
  Tick previous_;
  std::vector<TimedStretch> stretches_;
};

/// Returns the roundest rate that fits the stretches, within the rounding of their times.
double rate_of(const std::vector<TimedStretch>& stretches, const Pace& pace) {
  constexpr double kRoundingSeconds = 0.001;
  double samples = 0;
  double seconds = 0;
  for (const TimedStretch& stretch : stretches) {
    samples += stretch.ticks.back().row - stretch.ticks.front().row;
    seconds += stretch.ticks.back().time - stretch.ticks.front().time;
  }
  if (!(seconds > 0)) return 1 / pace.period;
  const double error = std::max(kRoundingSeconds, pace.step > 2 * pace.period ? pace.period : 0);
  for (const double per_hertz : {1, 100}) {
    const double rounded = std::round(samples / seconds * per_hertz) / per_hertz;
    if (std::abs(samples / rounded - seconds) <= error * std::sqrt(stretches.size()))
      return rounded;
  }
  return samples / seconds;
}

}  // namespace

SampleTimes times_in(std::string source, const binary::NumbersPtr& numbers, Index count) {
  return {std::move(source), count,
          [numbers](Index first, std::span<double> out) { numbers->read(first, out); }};
}

std::optional<double> usual_period(const SampleTimes& times) {
  const auto pace = pace_of(times);
  return pace ? std::optional(pace->period) : std::nullopt;
}

TimedSamples place_by_times(const SampleTimes& times, double per_second) {
  const auto require_rate = [&](double rate) {
    if (is_sampling_rate(rate)) return rate;
    refuse("{}: its times do not rise at a sampling rate. Save it again with right times, or none",
           times.source);
  };
  Pace pace = pace_of(times).value_or(Pace{NAN, NAN});
  pace = {pace.period / per_second, pace.step / per_second};
  require_rate(1 / pace.period);
  // With exact times, one lost sample makes a tick a whole period late.
  double min_gap = 0.75 * pace.period;
  GapFinder finder(times, per_second, pace, min_gap);
  while (finder.min_gap() > min_gap) {
    min_gap = finder.min_gap();
    finder = GapFinder(times, per_second, pace, min_gap);
  }

  const std::vector<TimedStretch>& stretches = finder.stretches();
  const double rate = require_rate(rate_of(stretches, pace));
  const Tick origin = stretches[0].ticks[0];
  const auto number_of = [&](Tick tick) { return origin.row + (tick.time - origin.time) * rate; };
  TimedSamples placed{rate, origin.time - origin.row / rate, SampleTimeline(times.source, rate)};
  double end = 0;
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    const auto& [row, ticks] = stretches[i];
    const Index count = (i + 1 < stretches.size() ? stretches[i + 1].first_row : times.count) - row;
    const double first = std::max(end, std::round(number_of(ticks[0])) - (ticks[0].row - row));
    placed.timeline.add(row, first, count);
    end = first + count;
    for (const Tick& tick : ticks) {
      const double lag = (number_of(tick) - (first + tick.row - row)) / rate;
      if (std::abs(lag) <= std::max(kSlackSeconds, min_gap)) continue;
      refuse(
          "{}: its times are not evenly spaced (sample {} is {:.3g} s off), as when the rate "
          "changes. Save each part alone, or resample it to one rate",
          times.source, tick.row + 1, lag);
    }
  }
  return placed;
}

}  // namespace dormouse
