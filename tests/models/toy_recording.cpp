#include "toy_recording.h"

#include <cmath>
#include <numbers>

namespace dormouse::test {

Toy toy_recording(std::uint64_t seed, int rounds, float gain) {
  struct StageRhythm {
    Stage stage;
    int epochs;
    double hz, eeg, emg;
  };
  constexpr double kRate = 200;
  Random random(seed);
  Toy toy;
  std::vector<float> eeg;
  std::vector<float> emg;
  for (int round = 0; round < rounds; ++round) {
    for (const StageRhythm& rhythm :
         {StageRhythm{kWake, 15, 11, 30, 80}, StageRhythm{kNrem, 17, 2, 150, 12},
          StageRhythm{kRem, 8, 7, 90, 8}}) {
      toy.stages.insert(toy.stages.end(), rhythm.epochs, rhythm.stage);
      double phase = 0;
      for (int i = 0; i < rhythm.epochs * kToyEpochSeconds * kRate; ++i) {
        phase += 2 * std::numbers::pi * rhythm.hz / kRate + random.uniform(-0.1, 0.1);
        eeg.push_back(gain *
                      static_cast<float>(rhythm.eeg * std::sin(phase) + random.uniform(-40, 40)));
        emg.push_back(gain * static_cast<float>(random.uniform(-rhythm.emg, rhythm.emg)));
      }
    }
  }
  toy.recording = {.name = "toy" + std::to_string(seed),
                   .eeg = memory_channel({.name = "EEG", .rate = kRate}, eeg),
                   .emg = memory_channel({.name = "EMG", .rate = kRate}, emg)};
  return toy;
}

Model toy_model(const std::string& description) {
  return {parse_yaml(description, {.source = "model.yaml"}), kToyEpochSeconds};
}

double agreement(const std::vector<Stage>& a, const std::vector<Stage>& b) {
  double same = 0;
  for (std::size_t i = 0; i < a.size(); ++i) same += a[i] == b.at(i) ? 1 : 0;
  return same / static_cast<double>(a.size());
}

}  // namespace dormouse::test
