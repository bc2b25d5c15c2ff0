// The EEG is noise through a bank of filters: octave bands for the background, and narrow bands for
// the rhythms. The state of the brain sets the level of each.
#include <bit>

#include "data/simulator/signal.h"

namespace dormouse::sim {
namespace {

enum Rhythm { Delta = kOctaves, Theta, ThetaHarmonic, Spindle, BandCount };

constexpr double kReferenceDb = 28;  // of 1 uV^2/Hz; puts NREM near 80 uV RMS
constexpr double kAmplifierDb = -36;

/// The density at the centre of each band, in decibels from the reference.
// clang-format off
constexpr std::array<PerState, BandCount> kLevels{{
    // active  quiet  light   deep  pre-REM  tonic  phasic
    {   -7.0,  -9.0,  -7.5,  -5.0,   -9.5, -12.0, -12.0},  // 0.5 Hz
    {   -7.5,  -8.0,  -4.5,  -1.0,   -7.0, -10.0, -10.0},  // 1
    {   -7.0,  -6.0,  -2.5,   1.0,   -5.0,  -7.5,  -8.0},  // 2
    {   -6.0,  -3.5,  -1.0,   0.5,   -3.0,  -6.5,  -7.0},  // 4
    {  -11.0,  -9.5,  -5.5,  -5.0,   -4.5, -11.0, -10.0},  // 8
    {  -17.5, -17.0, -14.0, -14.0,  -12.5, -16.5, -16.0},  // 16
    {  -20.0, -21.5, -22.5, -23.5,  -21.0, -19.5, -18.0},  // 32
    {  -24.0, -26.5, -29.5, -31.0,  -28.0, -25.0, -22.5},  // 64
    {  -14.0, -10.0,  -4.0,   2.0,   -8.0, -14.0, -14.0},  // delta waves
    {   -2.5, -10.0, -12.0, -14.0,    1.0,   2.5,   6.0},  // theta
    {  -19.0, -28.0, -30.0, -30.0,  -19.0, -16.0, -11.0},  // its harmonic
    {  -25.0, -22.0, -14.0, -16.0,  -10.0, -22.0, -22.0},  // spindles, between their bursts
}};
constexpr PerState kThetaShiftHz{0.8, -0.6, -0.5, -0.5, -0.2, 0.0, 1.5};
constexpr PerState kSpindlesPerMinute{0, 0, 5, 3, 14, 0, 0};
// clang-format on

/// How far each band wanders by itself (SD), and how much an artifact raises it, in decibels.
constexpr std::array<double, BandCount> kWanderDb{3, 2.5, 2, 1.7, 1.7, 1.3, 1, 1, 3, 2, 2, 2};
constexpr std::array<double, BandCount> kArtifactDb{26, 24, 20, 16, 16, 18, 18, 18, 0, 0, 0, 0};
constexpr double kCommonWanderDb = 0.9;
constexpr double kSpindleBurstDb = 13;

class Eeg : public Source {
 public:
  Eeg(const Animal& animal, double rate, Random random)
      : animal_(animal),
        rate_(rate),
        random_(random),
        noise_(random.stream("noise")),
        hum_(animal.line_hz, animal.line_microvolts, rate) {
    for (int band = 0; band < kOctaves; ++band) {
      bands_.tune(band, std::ldexp(0.5, band), 0.85, rate);
      offset_db_[band] = animal.octave_db[band] + animal.tilt_db * (band - 3);
    }
    bands_.tune(Delta, 2.6, 1.2, rate);
    bands_.tune(Spindle, animal.spindle_hz, 2.5, rate);
    offset_db_[Theta] = offset_db_[ThetaHarmonic] = animal.theta_db;
    wander_.fill(Drift(3));
    for (std::uint32_t& state : states_) state = static_cast<std::uint32_t>(noise_.bits()) | 1;
  }

  void fill(const Moment& moment, std::span<float> tick) override {
    const double theta_hz =
        animal_.theta_hz + moment.mix(kThetaShiftHz) + 0.3 * theta_wander_.next(random_);
    bands_.tune(Theta, theta_hz, 3.5, rate_);
    bands_.tune(ThetaHarmonic, 2 * theta_hz, 3.5, rate_);
    const auto gains = next_gains(moment);
    const auto amplifier = static_cast<float>(density_at(kAmplifierDb));
    for (float& sample : tick) {
      sample = bands_.filter(white_noise(gains)) + amplifier * quick_normal(noise_) + hum_.next();
    }
  }

 private:
  using Values = Bands<BandCount>::Values;

  /// Returns the SD of white noise whose density is `level_db` decibels from the reference.
  double density_at(double level_db) const {
    return unit_density(rate_) * amplitude_of(kReferenceDb + animal_.eeg_gain_db + level_db);
  }

  Values next_gains(const Moment& moment) {
    const double common_db = kCommonWanderDb * common_wander_.next(random_);
    const double burst_db = next_spindle_db(moment);
    Values gains{};
    for (int band = 0; band < BandCount; ++band) {
      const PerState& levels = kLevels[band];
      const double middle = (levels[QuietWake] + levels[LightNrem]) / 2;
      const double level = middle + animal_.eeg_contrast * (moment.mix(levels) - middle) +
                           offset_db_[band] + common_db +
                           kWanderDb[band] * wander_[band].next(random_) +
                           moment.artifact * kArtifactDb[band] + (band == Spindle ? burst_db : 0);
      gains[band] = static_cast<float>(density_at(level));
    }
    return gains;
  }

  double next_spindle_db(const Moment& moment) {
    spindle_seconds_left_ -= kTickSeconds;
    if (random_.chance(moment.mix(kSpindlesPerMinute) * kTickSeconds / 60)) {
      spindle_seconds_left_ = random_.uniform(0.5, 2);
    }
    return spindle_seconds_left_ > 0 ? kSpindleBurstDb : 0;
  }

  /// Draws uniform noise from a xorshift generator for each band, which vector instructions run
  /// together. The filters make it normal.
  Values white_noise(const Values& gains) {
    Values values{};
#pragma GCC unroll 1
    for (int band = 0; band < BandCount; ++band) {
      std::uint32_t state = states_[band];
      state ^= state << 13;
      state ^= state >> 17;
      state ^= state << 5;
      states_[band] = state;
      values[band] = gains[band] * static_cast<float>(std::bit_cast<std::int32_t>(state)) *
                     (std::numbers::sqrt3_v<float> * 0x1p-31F);
    }
    return values;
  }

  Animal animal_;
  double rate_;
  Random random_;  ///< Only ticks draw on it, so levels do not depend on the rate.
  Random noise_;
  Hum hum_;
  Bands<BandCount> bands_;
  std::array<std::uint32_t, BandCount> states_{};
  std::array<double, BandCount> offset_db_{};
  std::array<Drift, BandCount> wander_;
  Drift common_wander_{8};
  Drift theta_wander_{2};
  double spindle_seconds_left_ = 0;
};

}  // namespace

std::unique_ptr<Source> eeg_source(const Animal& animal, double rate, Random random) {
  return std::make_unique<Eeg>(animal, rate, random);
}

}  // namespace dormouse::sim
