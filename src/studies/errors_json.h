#pragma once

#include "eval/errors.h"
#include "studies/metrics_json.h"

namespace dormouse {

/// {at, away}, each {epochs, errors, error_rate}.
Json boundaries_json(const BoundaryErrors& errors);
/// {epochs, shared, only_first, only_second}.
Json shared_errors_json(const SharedErrors& errors);

}  // namespace dormouse
