#pragma once

#include "analysis/errors.h"
#include "studies/results/metrics_json.h"

namespace dormouse {

/// Writes {at, away}, each as {epochs, errors, error_rate}, and the shares of all epochs and of all
/// errors that are at a boundary.
Json boundaries_json(const BoundaryErrors& errors);
/// Writes {epochs, shared, only_first, only_second}, the shared errors per epoch, and the share of
/// the first scorer's errors that the second does not make.
Json shared_errors_json(const SharedErrors& errors);

}  // namespace dormouse
