#pragma once

#include <string>
#include <vector>

#include "core/signal.h"
#include "models/model.h"

namespace dormouse::test {

inline constexpr double kToyEpochSeconds = 4;

/// An easy problem: each stage has its own rhythm and muscle tone, over a little noise.
struct Toy {
  Recording recording;
  std::vector<Stage> stages;

  LabelledRecording labelled() const { return {observe(recording), recording.name, stages}; }
};

/// `rounds` of Wake, NREM and REM, 40 epochs a round, at 200 Hz and times `gain`.
Toy toy_recording(std::uint64_t seed, int rounds = 3, float gain = 1);

Model toy_model(const std::string& description);
double agreement(const std::vector<Stage>& a, const std::vector<Stage>& b);

/// The model as `--standardize auto` makes it.
inline Model automatic(const Model& model) { return model.with_adaptation("auto", "model"); }

}  // namespace dormouse::test
