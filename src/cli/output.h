#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "studies/results/metrics_json.h"

namespace dormouse::cli {

/// To standard output. Throws when it cannot be written, as on a full disk.
void print(std::string_view text);
void print_json(const Json& value);

/// Rows of cells in aligned columns: the first `left_columns` to the left, the others to the right.
std::string format_table(const std::vector<std::vector<std::string>>& rows,
                         std::size_t left_columns = 1);

/// With a fixed number of decimals, or "-" when unset.
std::string format_figure(std::optional<double> value, int decimals = 4);

}  // namespace dormouse::cli
