#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/text.h"
#include "studies/results/metrics_json.h"

namespace dormouse::cli {

/// Writes to standard output. Throws when it cannot be written, as on a full disk.
void print(std::string_view text);
void print_json(const Json& value);

/// Writes a figure with a fixed number of decimals, or "-" when it is unset.
std::string format_figure(std::optional<double> value, int decimals = 4);

}  // namespace dormouse::cli
