#pragma once

#include <compare>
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

  /// It is true where a person gave the stage, and is kept only if a model gave others.
  std::vector<bool> manual;
  /// A flagged epoch is an artifact within its stage. It counts in comparisons, but not in
  /// training.
  std::vector<bool> flagged;
  /// Says why a model left the epoch unscored, and is empty where it did not.
  std::vector<std::string> reasons;

  /// The confidence and the probabilities are NaN where the model could not read the epoch.
  std::vector<float> confidence;
  Stages classes;
  Matrix probabilities;  ///< epochs x classes

  Index epochs() const { return std::ssize(stages); }
};

/// Copies `count` epochs from `first` on. Those before 0 or past the end come out unscored.
Hypnogram slice(const Hypnogram& hypnogram, Index first, Index count);

/// Whether a person gave this epoch its stage. This is the one rule for it. Where the file has a
/// source column, that decides. Otherwise a stage is a model's only if class probabilities stand
/// beside it. A confidence alone does not count, as it stays in AccuSleePy's files when a person
/// corrects them.
bool is_manual(const Hypnogram& hypnogram, Index epoch);

/// Lays a person's label over an epoch, in each column that the hypnogram has.
void set_manual(Hypnogram& hypnogram, Index epoch, Stage stage);

/// Gives a person's labels, which are what a model is measured against. The rest is Unscored.
std::vector<Stage> manual_stages(const Hypnogram& hypnogram);
/// Gives the labels that a model may learn from: a person's, except for the flagged ones.
std::vector<Stage> trusted_stages(const Hypnogram& hypnogram);

bool same_epoch_length(double a_seconds, double b_seconds);

/// A run of equal values.
struct Bout {
  Index first = 0;
  Index length = 0;
  Index end() const { return first + length; }
  auto operator<=>(const Bout&) const = default;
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

/// Finds the runs of epochs that have this value.
template <typename Value>
std::vector<Bout> bouts_with(const std::vector<Value>& values, const Value& wanted) {
  std::vector<Bout> bouts = bouts_of(values);
  std::erase_if(bouts, [&](const Bout& bout) { return !(values[bout.first] == wanted); });
  return bouts;
}

}  // namespace dormouse
