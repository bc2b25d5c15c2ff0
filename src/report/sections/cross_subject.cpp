#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/drawing/charts.h"
#include "report/sections/sections.h"
#include "report/tables.h"

namespace dormouse {
namespace {

constexpr const char* kMatrixCaption =
    "The diagonal comes from cross-validation within the animal. Shading runs from 50% to 100%.";

Svg matrix_of(const Results& model) {
  HeatMap map{"Accuracy (%) of " + model.name(), "Trained on", "Tested on"};
  for (const Results& row : model["matrix"].items()) {
    map.names.push_back(row.name());
    for (const Results& cell : row.items()) {
      const double accuracy = cell.number();
      map.cells.push_back({std::max(0.0, 2 * accuracy - 1),
                           cell ? fmt::format("{:.1f}", 100 * accuracy) : "n/a", 100 * accuracy});
    }
  }
  return draw(map);
}

}  // namespace

Opening cross_subject_opening(const ReportInput& input) {
  const Results best = best_models(input.models, 1).front();
  return {fmt::format("Trained on one of {}, {} agrees with the labels on {} of the other animals' "
                      "epochs, and on {} of held-out epochs of the same animal.",
                      counted(std::ssize(best["matrix"].items()), "animal"), in_quotes(best.name()),
                      percent_text(best["accuracy"].number()),
                      percent_text(best["within.accuracy"].number())),
          matrix_of(best), kMatrixCaption};
}

void add_cross_subject_details(Page& page, const ReportInput& input) {
  constexpr std::size_t kMaxShownModels = 12;
  page.heading(2, "Between and within animals");
  TextTable table = {
      {"Model", "Accuracy between", "Accuracy within", "Kappa between", "Kappa within"}};
  std::vector<Figure> others;
  for (const Results& model : best_models(input.models, kMaxShownModels)) {
    if (table.size() > 1) others.push_back({"matrix-" + model.name(), matrix_of(model)});
    table.push_back({model.name(), percent_text(model["accuracy"].number()),
                     percent_text(model["within.accuracy"].number()),
                     decimal_text(model["kappa"].number()),
                     decimal_text(model["within.kappa"].number())});
  }
  page.table(table);
  if (!others.empty()) page.figures(others, kMatrixCaption);
}

}  // namespace dormouse
