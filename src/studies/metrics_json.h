#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "eval/metrics.h"

namespace dormouse {

using Json = nlohmann::ordered_json;

/// The fields epochs, accuracy, kappa, macro_f1, l1_bias, stages, confusion (rows are the
/// reference) and classes (by stage). A figure that is undefined is null.
Json metrics_json(const Confusion& confusion);

/// An array of rows.
Json counts_json(const Confusion& confusion);

/// Indented, with a final newline. Bytes that are not UTF-8 are replaced.
std::string json_text(const Json& json);

}  // namespace dormouse
