#include "studies/results/errors_json.h"

#include <nlohmann/json.hpp>

namespace dormouse {

namespace {

Json share(Index part, Index whole) {
  return whole > 0 ? Json(static_cast<double>(part) / static_cast<double>(whole)) : Json();
}

}  // namespace

Json boundaries_json(const BoundaryErrors& errors) {
  const auto side = [](const ErrorCount& count) -> Json {
    return {
        {"epochs", count.epochs}, {"errors", count.errors}, {"error_rate", or_null(count.rate())}};
  };
  return {{"at", side(errors.at)},
          {"away", side(errors.away)},
          {"share_of_epochs", share(errors.at.epochs, errors.at.epochs + errors.away.epochs)},
          {"share_of_errors", share(errors.at.errors, errors.at.errors + errors.away.errors)}};
}

Json shared_errors_json(const SharedErrors& errors) {
  return {{"epochs", errors.epochs},
          {"shared", errors.shared},
          {"only_first", errors.only_first},
          {"only_second", errors.only_second},
          {"shared_rate", share(errors.shared, errors.epochs)},
          {"unique_share", share(errors.only_first, errors.only_first + errors.shared)}};
}

}  // namespace dormouse
