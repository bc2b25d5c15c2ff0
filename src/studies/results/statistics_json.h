#pragma once

#include <string>
#include <vector>

#include "core/random.h"
#include "studies/results/grouped.h"
#include "studies/results/metrics_json.h"
#include "studies/results/tally.h"

// Statistics over animals, or other units, as they stand in metrics.json.
namespace dormouse {

/// The mean over `units` of accuracy, error_rate, kappa, macro_f1 and l1_bias, each with its
/// standard error as NAME_se. Nulls are skipped.
Json mean_figures(const std::vector<Json>& units);
/// The same, with an animal as the unit.
Json mean_figures(const Grouped<Confusion>& subjects);

/// The least `amount` from which a curve's accuracy is within half a point of its last.
Json level_of(const Json& curve, const std::string& amount);

/// 95% bootstrap intervals of the pooled figures, drawing whole animals. Null for one animal.
Json intervals_json(const Grouped<Tally>& subjects, Random random);

/// For each stage, how far the time in it, its bouts per hour and its mean bout length are off.
Json architecture_json(const Grouped<Tally>& subjects, double epoch_seconds);

/// Paired tests of `figure` over the entries of `units`, keyed "A vs B". Beyond a dozen models,
/// each is tested only against the first. Models of other stages, or whose compared epochs differ
/// by over 1%, are not paired.
Json comparisons_json(const Json& models, const std::string& units, const std::string& figure);
/// Adds "A vs second scorer" for each model: in its stages, on the epochs that both have scored.
void add_second_scorer_tests(const Json& models, Json& comparisons);

}  // namespace dormouse
