#include "data/simulator/animal.h"

#include <cmath>

namespace dormouse::sim {

Animal draw_animal(Random random) {
  Animal animal;
  animal.eeg_gain_db = random.uniform(-4, 4);
  animal.tilt_db = random.uniform(-0.7, 0.7);
  for (double& level : animal.octave_db) level = random.normal(0, 0.7);
  animal.eeg_contrast = random.uniform(0.85, 1.15);
  animal.theta_hz = random.uniform(6.8, 7.9);
  animal.theta_db = random.uniform(-2, 2);
  animal.spindle_hz = random.uniform(10.5, 12.5);
  animal.emg_gain_db = random.uniform(-5, 5);
  animal.emg_contrast = random.uniform(0.55, 1.2);
  animal.heartbeat_db = random.uniform(-14, 3);
  animal.heart_hz = random.uniform(7.5, 9.5);
  animal.line_hz = random.chance(0.5) ? 50 : 60;
  animal.line_microvolts = std::exp(random.uniform(-1.5, 1.5));
  return animal;
}

Animal on_a_day(Animal animal, Random random) {
  animal.eeg_gain_db += random.normal(0, 0.3);
  animal.tilt_db += random.normal(0, 0.05);
  animal.theta_hz += random.normal(0, 0.05);
  animal.emg_gain_db += random.normal(0, 0.5);
  animal.heartbeat_db += random.normal(0, 0.5);
  animal.line_microvolts *= std::exp(random.normal(0, 0.2));
  return animal;
}

}  // namespace dormouse::sim
