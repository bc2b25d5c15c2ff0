#pragma once

#include <array>

#include "core/random.h"

namespace dormouse::sim {

/// The EEG's background is made of octave bands centred on 0.5, 1, 2 .. 64 Hz.
inline constexpr int kOctaves = 8;

/// What sets one animal and its electrodes apart. Levels are in decibels from the typical animal.
struct Animal {
  double eeg_gain_db = 0;
  double tilt_db = 0;  ///< per octave, about 4 Hz
  std::array<double, kOctaves> octave_db{};
  double eeg_contrast = 1;  ///< scales the differences between the stages
  double theta_hz = 0;      ///< in tonic REM
  double theta_db = 0;
  double spindle_hz = 0;

  double emg_gain_db = 0;
  double emg_contrast = 1;
  double heartbeat_db = 0;
  double heart_hz = 0;  ///< in sleep

  double line_hz = 0;
  double line_microvolts = 0;
};

Animal draw_animal(Random random);

/// Returns the animal as it is on one of its days, with its electrodes drifted a little.
Animal on_a_day(Animal animal, Random random);

}  // namespace dormouse::sim
