// The EMG is broad-band noise whose level follows the muscle tone, with twitches, and a heartbeat
// that the neck electrodes pick up.
#include "data/simulator/signal.h"

namespace dormouse::sim {
namespace {

enum Band { Muscle, Heart, EmgBandCount };

constexpr double kAtoniaDb = -1;  // of 1 uV^2/Hz
constexpr double kEmgAmplifierDb = -9;
constexpr double kHeartbeatArea = 0.6;  // uV s
constexpr double kStartleDb = 12;
constexpr double kEmgArtifactDb = 8;
constexpr double kPostureDb = 1.3;
constexpr double kTwitchSeconds = 0.05;

// Each of these tables has a value for each state, in the order of `State`.
constexpr PerState kToneDb{17, 6.5, 3.8, 3, 2, 0, 0.5};
constexpr PerState kMovementDb{4.5, 2.5, 0.6, 0.4, 0.4, 0.3, 0.8};  // SD from second to second
constexpr PerState kTwitchesPerMinute{0, 4, 0.6, 0.2, 0.6, 2, 40};
constexpr PerState kHeartSpeed{1.3, 1.12, 1, 0.97, 1, 1, 1.08};

class Emg : public Source {
 public:
  Emg(const Animal& animal, double rate, Random random)
      : animal_(animal),
        rate_(rate),
        random_(random),
        noise_(random.stream("noise")),
        hum_(animal.line_hz, animal.line_microvolts, rate),
        twitch_decay_(std::exp(-1 / (kTwitchSeconds * rate))) {
    bands_.tune(Muscle, 70, 0.35, rate);
    bands_.tune(Heart, 40, 0.6, rate);
  }

  void fill(const Moment& moment, std::span<float> tick) override {
    const double gain = amplitude_of(animal_.emg_gain_db);
    const double white = gain * unit_density(rate_);
    const double tone = white * amplitude_of(kAtoniaDb + next_tone_db(moment));
    const double amplifier = white * amplitude_of(kEmgAmplifierDb);
    const double beat = gain * amplitude_of(animal_.heartbeat_db) * kHeartbeatArea * rate_;
    const double beats_per_sample = animal_.heart_hz * moment.mix(kHeartSpeed) *
                                    (1 + 0.04 * heart_wander_.next(random_)) / rate_;
    if (twitch_ < 1e-3 * white) twitch_ = 0;
    if (random_.chance(moment.mix(kTwitchesPerMinute) * kTickSeconds / 60)) {
      twitch_ = white * amplitude_of(kAtoniaDb + animal_.emg_contrast * random_.uniform(8, 22));
    }
    for (float& sample : tick) {
      heart_phase_ += beats_per_sample;
      const bool beats = heart_phase_ >= 1;
      if (beats) heart_phase_ -= 1;
      twitch_ *= twitch_decay_;
      const auto muscle = static_cast<float>((tone + twitch_) * quick_normal(noise_));
      sample = bands_.filter({muscle, static_cast<float>(beats ? beat : 0)}) +
               static_cast<float>(amplifier) * quick_normal(noise_) + hum_.next();
    }
  }

 private:
  double next_tone_db(const Moment& moment) {
    const double movement = moment.mix(kMovementDb) * movement_.next(random_);
    const double level = moment.mix(kToneDb) + movement + kStartleDb * moment.startle;
    return animal_.emg_contrast * level + kPostureDb * posture_.next(random_) +
           kEmgArtifactDb * moment.artifact;
  }

  Animal animal_;
  double rate_;
  Random random_;  ///< Only ticks draw on it, so levels do not depend on the rate.
  Random noise_;
  Hum hum_;
  double twitch_decay_;
  Bands<EmgBandCount> bands_;
  Drift movement_{1};
  Drift posture_{120};
  Drift heart_wander_{2};
  double twitch_ = 0;
  double heart_phase_ = 0;
};

}  // namespace

std::unique_ptr<Source> emg_source(const Animal& animal, double rate, Random random) {
  return std::make_unique<Emg>(animal, rate, random);
}

}  // namespace dormouse::sim
