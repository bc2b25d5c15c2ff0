#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/drawing/svg.h"
#include "report/results.h"

namespace dormouse {

/// These write "96.8%" and "0.951", or "n/a" for a figure that is unset or NaN.
std::string percent_text(std::optional<double> fraction);
std::string decimal_text(std::optional<double> value);
/// Writes three significant digits, or "n/a" for a value that is not finite.
std::string short_text(double value);
/// Writes a count with commas, such as "12,345".
std::string count_text(Index count);
/// Writes a count with its noun, such as "1 animal" or "3 animals".
std::string counted(Index count, const std::string& noun);
/// Writes a p value, such as "0.012" or "< 0.001".
std::string p_text(double p);
std::string in_quotes(const std::string& name);

/// Tabulates the figures that `scores` have, a row for each, under a first column called `kind`.
TextTable scores_table(const std::string& kind, const std::vector<Results>& scores);
/// Tabulates precision, recall and the like, with a row for each stage.
TextTable classes_table(const Results& scores);
/// Tabulates the recordings and the labelled epochs of each set of each fold.
TextTable sets_table(const Results& folds);
/// Tabulates the `means` of each of `scorers`, with their intervals.
TextTable means_table(const std::string& kind, const std::vector<Results>& scorers);
/// Tabulates a paper's values. Ours stand beside them unless they are from simulated data.
TextTable published_table(const Results& metrics);

}  // namespace dormouse
