// The bout lengths and transitions are fitted to the hypnograms of the Mouse Sleep Staging
// Validation dataset; docs/evidence/simulator.md sets the two side by side.
#include "data/simulator/sleep.h"

#include <algorithm>
#include <cmath>

namespace dormouse::sim {
namespace {

/// A log-normal length in seconds.
struct Length {
  double median;
  double spread;  ///< SD of the logarithm
  double min_seconds;
  double max_seconds;

  double draw(Random& random) const {
    return std::clamp(median * std::exp(random.normal(0, spread)), min_seconds, max_seconds);
  }
};

constexpr Length kSettling{300, 0.3, 150, 600};
constexpr Length kBriefWake{5, 0.5, 2.5, 20};
constexpr Length kBriefWakeAfterRem{10, 0.5, 3, 30};
constexpr Length kShortWake{37, 0.6, 16, 200};
constexpr Length kLongWakeInLight{750, 0.7, 200, 2700};
constexpr Length kLongWakeInDark{1400, 1.0, 200, 12000};
constexpr Length kSleepSpellInLight{2000, 0.35, 1200, 6000};
constexpr Length kSleepSpellInDark{1000, 0.6, 200, 6000};
constexpr Length kNremBout{67, 0.8, 8, 700};
constexpr Length kPreRemBout{20, 0.4, 6, 60};
constexpr Length kArtifactLength{4.5, 0.4, 2, 15};

constexpr double kShortWakeChance = 0.18;  // otherwise an awakening within a spell is brief
constexpr double kRemToNremChance = 0.05;
constexpr double kRemPerNrem = 0.153;  // seconds of REM that a second of NREM calls for
constexpr double kWakeSecondsPerArtifact = 850;

/// Spells of sleep, made of NREM, REM and short awakenings, alternate with long bouts of Wake.
class Chain {
 public:
  Chain(double start_clock_seconds, Random random)
      : start_clock_seconds_(start_clock_seconds), random_(random) {}

  Sleep run(double seconds) {
    add_wake(kSettling);  // the animal has just been handled
    while (now_ < seconds) {
      add_sleep_spell();
      add_wake(is_light() ? kLongWakeInLight : kLongWakeInDark);
    }
    return sleep_;
  }

 private:
  bool is_light() const {
    return kLights.is_light(std::fmod(start_clock_seconds_ + now_, kSecondsPerDay));
  }

  void add(Stage stage, double length, double blend_seconds) {
    sleep_.episodes.push_back({stage, now_, now_ + length, blend_seconds, random_.uniform()});
    now_ += length;
  }

  void add_wake(const Length& length) {
    double time = now_;
    add(kWake, length.draw(random_), random_.uniform(0.5, 2));
    while (true) {
      const double start = time - kWakeSecondsPerArtifact * std::log(1 - random_.uniform());
      time = start + kArtifactLength.draw(random_);
      if (time >= now_) return;
      sleep_.artifacts.push_back({kArtifact, start, time, 0, random_.uniform()});
    }
  }

  void add_sleep_spell() {
    const double end = now_ + (is_light() ? kSleepSpellInLight : kSleepSpellInDark).draw(random_);
    while (true) {
      const bool reached_rem = add_sleep_bout();
      if (now_ >= end) return;
      if (reached_rem && random_.chance(kRemToNremChance)) continue;
      const Length& brief = reached_rem ? kBriefWakeAfterRem : kBriefWake;
      add_wake(random_.chance(kShortWakeChance) ? kShortWake : brief);
    }
  }

  /// Adds NREM, and perhaps REM after it, which is likelier after a long bout and when REM is owed.
  /// Returns whether it added REM.
  bool add_sleep_bout() {
    const double length = kNremBout.draw(random_);
    const double onset_seconds = random_.uniform(6, 30);
    rem_owed_seconds_ += kRemPerNrem * length;
    const double urge = std::exp(rem_owed_seconds_ / 120);
    if (!random_.chance(0.37 * (1 - std::exp(-length / 70)) * urge)) {
      add(kNrem, length, onset_seconds);
      return false;
    }
    const double pre_rem = std::min(kPreRemBout.draw(random_), 0.7 * length);
    add(kNrem, length - pre_rem, onset_seconds);
    add(kPreRem, pre_rem, random_.uniform(10, 30));
    const double weibull = std::pow(-std::log(1 - random_.uniform()), 1 / 1.2);
    const double rem = std::min(6 + 64 * weibull, 260.0);
    add(kRem, rem, random_.uniform(6, 24));
    rem_owed_seconds_ -= rem;
    return true;
  }

  double start_clock_seconds_;
  Random random_;
  Sleep sleep_;
  double now_ = 0;
  double rem_owed_seconds_ = 60;
};

}  // namespace

Sleep draw_sleep(double seconds, double start_clock_seconds, Random random) {
  return Chain(start_clock_seconds, random).run(seconds);
}

}  // namespace dormouse::sim
