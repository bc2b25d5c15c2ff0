#pragma once

#include <string>
#include <vector>

#include "core/random.h"
#include "studies/results/grouped.h"
#include "studies/results/metrics_json.h"
#include "studies/results/tally.h"

// Statistics over animals, or other units, as they stand in metrics.json.
namespace dormouse {

/// Averages accuracy, error_rate, kappa, macro_f1 and l1_bias over `units`, and gives the standard
/// error of each as NAME_se. Nulls are skipped.
Json mean_figures(const std::vector<Json>& units);
/// Averages the main figures over animals, with their standard errors.
Json mean_figures(const Grouped<Confusion>& subjects);

/// Finds the smallest `amount` at which a curve's accuracy is within half a percentage point of its
/// last value.
Json level_of(const Json& curve, const std::string& amount);

/// Gives 95% bootstrap intervals of the pooled figures by drawing whole animals, or null for one.
Json intervals_json(const Grouped<Tally>& subjects, Random random);

/// Measures the error in each stage's share of time, bouts per hour and mean bout length.
Json architecture_json(const Grouped<Tally>& subjects, double epoch_seconds);

/// Runs paired tests of `figure` over the entries of `units`, keyed "A vs B". Beyond a dozen
/// models, each is tested only against the first. Models of other stages, or whose compared epochs
/// differ by over 1%, are not paired.
Json comparisons_json(const Json& models, const std::string& units, const std::string& figure);
/// Adds "A vs second scorer" for each model: in its stages, on the epochs that both have scored.
void add_second_scorer_tests(const Json& models, Json& comparisons);

}  // namespace dormouse
