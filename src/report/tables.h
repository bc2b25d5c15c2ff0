#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/drawing/svg.h"
#include "report/results.h"

namespace dormouse {

/// "96.8%" and "0.951"; "n/a" for a figure that is unset or NaN.
std::string percent_text(std::optional<double> fraction);
std::string decimal_text(std::optional<double> value);
/// Three significant digits, or "n/a".
std::string short_text(double value);
/// "12,345".
std::string count_text(Index count);
/// "3 animals".
std::string counted(Index count, const std::string& noun);
/// "0.012" or "< 0.001", of a test in metrics.json.
std::string p_text(const Results& test);
std::string in_quotes(const std::string& name);

/// A row for each of `scores`, under a first column called `kind`, with the figures that they have.
TextTable scores_table(const std::string& kind, const std::vector<Results>& scores);
/// A row for each stage.
TextTable classes_table(const Results& scores);
/// A row for each set of each fold.
TextTable sets_table(const Results& folds);
/// A row for each paired test. `scale` multiplies the differences, which are in `unit`.
TextTable comparisons_table(const std::vector<Results>& comparisons, double scale,
                            const std::string& unit);
TextTable published_table(const Results& metrics);

/// In columns of spaces: the first to the left, the others to the right.
std::string aligned_text(const TextTable& table);

}  // namespace dormouse
