#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/matrix.h"
#include "core/stage.h"

namespace dormouse {

/// A stage for every epoch from the start of a recording. Each further vector is either empty or
/// has an entry per epoch.
struct Hypnogram {
  double epoch_seconds = 0;
  std::vector<Stage> stages;

  /// Set where a model's output and a person's labels are mixed: true for the person's.
  std::vector<bool> manual;
  /// Marked as an artifact within its stage: counted in comparisons, left out of training.
  std::vector<bool> flagged;
  /// Why a model left the epoch unscored; empty where it did not.
  std::vector<std::string> reasons;

  /// NaN where the model could not read the epoch, and likewise in `probabilities`.
  std::vector<float> confidence;
  Stages classes;
  Matrix probabilities;  ///< epochs x classes

  Index epochs() const { return std::ssize(stages); }
};

/// Epochs `first` to `first + count`. Those before 0 or past the end come out unscored.
Hypnogram slice(const Hypnogram& hypnogram, Index first, Index count);

/// What a model may learn from: Unscored where an epoch is flagged or was scored by a model.
std::vector<Stage> trusted_stages(const Hypnogram& hypnogram);

bool same_epoch_length(double a_seconds, double b_seconds);

/// A run of equal values.
struct Bout {
  Index first = 0;
  Index length = 0;
  Index end() const { return first + length; }
};

template <typename Value>
std::vector<Bout> bouts_of(const std::vector<Value>& values) {
  std::vector<Bout> bouts;
  for (Index i = 0; i < std::ssize(values); ++i) {
    if (i == 0 || !(values[i] == values[i - 1])) bouts.push_back({i, 0});
    ++bouts.back().length;
  }
  return bouts;
}

}  // namespace dormouse
