#include "data/simulator/course.h"

#include <algorithm>
#include <numeric>

namespace dormouse::sim {
namespace {

constexpr double kPressureRiseSeconds = 4 * 3600;
constexpr double kPressureFallSeconds = 3 * 3600;

double fraction(double value) { return std::clamp(value, 0.0, 1.0); }

/// An animal that has only just woken, or is about to sleep, is still and may be drowsy.
PerState wake_shares(const Episode& episode, double time, double activity, double depth) {
  const double since = std::max(0.0, time - episode.start);
  const double until = std::max(0.0, episode.end - time);
  const double roused = fraction(0.4 + since / 30) * fraction(until / 60);
  const double active = roused * fraction(0.7 + 0.4 * activity);
  const double half_asleep = 0.5 * (1 - episode.clarity) * fraction(1.5 - episode.length() / 15);
  const double drowsy = std::max(half_asleep, 0.6 * fraction(0.1 + 0.35 * depth));
  PerState shares{};
  shares[ActiveWake] = active;
  shares[LightNrem] = (1 - active) * drowsy;
  shares[QuietWake] = (1 - active) * (1 - drowsy);
  return shares;
}

/// Slow waves build up within a bout, and reach higher after long waking. The depth swings, at
/// times nearly to waking, and spells rich in spindles resemble pre-REM.
PerState nrem_shares(double since, double pressure, double depth, double activity) {
  const double built = 1 - std::exp(-std::max(0.0, since) / 25);
  const double level = built * (0.3 + 0.7 * pressure) + 0.3 * depth;
  const double spindling = fraction(0.55 * (activity - 0.3));
  PerState shares{};
  shares[PreRem] = spindling;
  shares[DeepNrem] = (1 - spindling) * fraction(level);
  shares[QuietWake] = (1 - spindling) * 0.7 * fraction(-level);
  shares[LightNrem] = 1 - shares[PreRem] - shares[DeepNrem] - shares[QuietWake];
  return shares;
}

/// Returns how far the change from one episode to the next has come, from 0 to 1. It takes no more
/// than half of either.
double progress(const Episode& from, const Episode& to, double time) {
  const double seconds = std::min({to.blend_seconds, from.length(), to.length()});
  return fraction(0.5 + (time - to.start) / seconds);
}

}  // namespace

double Moment::mix(const PerState& values) const {
  return std::inner_product(shares.begin(), shares.end(), values.begin(), 0.0);
}

PerState Course::shares_in(const Episode& episode, double time, const Swings& swings) const {
  if (episode.stage == kWake) return wake_shares(episode, time, swings.activity, swings.depth);
  if (episode.stage == kNrem) {
    return nrem_shares(time - episode.start, sleep_pressure_, swings.depth, swings.activity);
  }
  PerState shares{};
  if (episode.stage == kPreRem) {
    shares[PreRem] = 0.15 + 0.75 * episode.clarity;
    shares[LightNrem] = 1 - shares[PreRem];
  } else {
    shares[PhasicRem] = fraction(2 * (swings.phasic - 1.2));
    shares[TonicRem] = 1 - shares[PhasicRem];
  }
  return shares;
}

PerState Course::blended_shares(double time, const Swings& swings) const {
  const auto& episodes = sleep_->episodes;
  const Episode& current = episodes[episode_];
  const std::size_t later = time < (current.start + current.end) / 2 ? episode_ : episode_ + 1;
  if (later == 0 || later == episodes.size()) return shares_in(current, time, swings);
  const double done = progress(episodes[later - 1], episodes[later], time);
  if (done == 0 || done == 1) return shares_in(current, time, swings);
  const PerState from = shares_in(episodes[later - 1], time, swings);
  PerState shares = shares_in(episodes[later], time, swings);
  for (int i = 0; i < StateCount; ++i) shares[i] = std::lerp(from[i], shares[i], done);
  return shares;
}

Moment Course::next() {
  const double time = (tick_++ + 0.5) * kTickSeconds;
  const auto& [episodes, artifacts] = *sleep_;
  while (episode_ + 1 < episodes.size() && episodes[episode_].end <= time) ++episode_;
  while (artifact_ < artifacts.size() && artifacts[artifact_].end <= time) ++artifact_;

  const Swings swings{activity_.next(random_), depth_.next(random_), phasic_.next(random_)};
  Moment moment{.shares = blended_shares(time, swings)};
  const Episode& episode = episodes[episode_];
  if (episode.stage == kWake) {
    sleep_pressure_ += (1 - sleep_pressure_) * kTickSeconds / kPressureRiseSeconds;
    moment.startle = episode.clarity * fraction(1 - (time - episode.start) / 6);
  } else {
    sleep_pressure_ -= sleep_pressure_ * kTickSeconds / kPressureFallSeconds;
  }
  if (artifact_ < artifacts.size() && artifacts[artifact_].start <= time) {
    moment.artifact = 0.4 + 0.6 * artifacts[artifact_].clarity;
  }
  return moment;
}

}  // namespace dormouse::sim
