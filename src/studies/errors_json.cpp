#include "studies/errors_json.h"

#include <nlohmann/json.hpp>

namespace dormouse {

Json boundaries_json(const BoundaryErrors& errors) {
  const auto side = [](const ErrorCount& count) -> Json {
    return {{"epochs", count.epochs},
            {"errors", count.errors},
            {"error_rate", count.rate() ? Json(*count.rate()) : Json()}};
  };
  return {{"at", side(errors.at)}, {"away", side(errors.away)}};
}

Json shared_errors_json(const SharedErrors& errors) {
  return {{"epochs", errors.epochs},
          {"shared", errors.shared},
          {"only_first", errors.only_first},
          {"only_second", errors.only_second}};
}

}  // namespace dormouse
