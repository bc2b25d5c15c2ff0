#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/page.h"
#include "report/results.h"

namespace dormouse {

/// "96.8%" and "0.951"; "n/a" for a figure that is unset or NaN.
std::string percent_text(std::optional<double> fraction);
std::string decimal_text(std::optional<double> value);
/// "12,345".
std::string count_text(Index count);

/// A row for each of `scores`, under a first column called `kind`.
TextTable scores_table(const std::string& kind, const std::vector<Scores>& scores);
/// A row for each model.
TextTable models_table(const Results& results);
/// A row for each stage.
TextTable classes_table(const Confusion& confusion);
/// A row for each set of each fold.
TextTable sets_table(const std::vector<FoldSets>& folds);

/// In columns of spaces: the first to the left, the others to the right.
std::string aligned_text(const TextTable& table);

}  // namespace dormouse
