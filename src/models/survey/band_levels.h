#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "models/survey/stage_survey.h"

/// How the stages differ in band power, for the parts of the survey.
namespace dormouse::survey {

/// A state with fewer epochs than this is no evidence of a stage.
inline constexpr Index kMinEpochsOfAState = 4;

/// The survey's Student-t distributions have this many degrees of freedom, which gives heavy tails.
inline constexpr double kSurveyDegrees = 5;

/// The three powers that tell the stages apart, as natural logs, or the differences between two
/// such sets.
struct BandLevels {
  float delta;
  float theta;
  float emg;

  explicit BandLevels(std::span<const float> row) : delta(row[0]), theta(row[1]), emg(row.back()) {}
  BandLevels operator-(BandLevels other) const {
    return BandLevels(std::array{delta - other.delta, theta - other.theta, emg - other.emg});
  }
};

/// Tells whether a state that differs so from Wake can be NREM.
bool is_nrem(BandLevels from_wake);
/// Tells whether a state that differs so from NREM can be REM.
bool is_rem(BandLevels from_nrem);
/// Tells whether cluster i can be `stages[i]`, for every i. `counts` holds the epochs of each
/// cluster, and `moves` the transitions between them, from x to.
bool are_plausible(const std::vector<int>& stages, const Matrix& centroids,
                   const std::vector<Index>& counts, const std::vector<double>& moves);

/// Returns delta, theta and the EMG of each epoch, smoothed over time and divided by their spread.
Matrix scaled_levels(const Matrix& log_powers);
/// Gives the highest values to the rows of `scaled_levels` that are most like REM.
float rem_typicality(BandLevels levels);

/// Returns the value that `share` of the epochs lie below.
float quantile_of(std::vector<float> values, double share);

template <typename Value>
std::vector<float> of_each_row(const Matrix& rows, Value value) {
  std::vector<float> values(rows.rows);
  for (Index i = 0; i < rows.rows; ++i) values[i] = value(rows.row(i));
  return values;
}

/// Averages a quantity over four epochs, and returns the logs of the means. `log_of` gives the
/// log of the quantity for one epoch.
template <typename Value>
std::vector<float> averaged(const Matrix& log_powers, Value log_of) {
  const auto logs = of_each_row(log_powers, [&](auto row) { return log_of(BandLevels(row)); });
  std::vector<float> means(logs.size());
  for (Index i = 0; i < std::ssize(logs); ++i) {
    const Index first = std::max<Index>(0, i - 2);
    const Index end = std::min(i + 2, std::ssize(logs));
    double sum = 0;
    for (Index other = first; other < end; ++other) sum += std::exp(double{logs[other]});
    means[i] = static_cast<float>(std::log(sum / (end - first)));
  }
  return means;
}

}  // namespace dormouse::survey
