#include <algorithm>
#include <cmath>

#include "core/format.h"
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
  const Results best = input.standings.leading(1).front();
  const FigureStyle accuracy("accuracy");
  return {
      fmt::format("Trained on one of {}, {} agrees with the labels on {} of the other animals' "
                  "epochs, and on {} of held-out epochs of the same animal, as means over animals.",
                  counted(std::ssize(best["matrix"].items()), "animal"), in_quotes(best.name()),
                  accuracy.mean_text(best["means.accuracy"], "95% interval "),
                  accuracy.mean_text(best["within.means.accuracy"])),
      matrix_of(best), kMatrixCaption};
}

void add_cross_subject_details(Page& page, const ReportInput& input) {
  constexpr std::size_t kMaxShownModels = 12;
  page.heading(2, "Between and within animals");
  TextTable table = {
      {"Model", "Accuracy between", "Accuracy within", "Kappa between", "Kappa within"}};
  std::vector<Figure> others;
  for (const Results& model : input.standings.leading(kMaxShownModels)) {
    if (table.size() > 1) others.push_back({"matrix-" + model.name(), matrix_of(model)});
    table.push_back({marked_name(model)});
    for (const char* field : {"accuracy", "kappa"}) {
      for (const char* means : {"means", "within.means"})
        table.back().push_back(FigureStyle(field).mean_text(model[means][field]));
    }
  }
  page.table(table);
  if (!others.empty()) page.figures(others, kMatrixCaption);
}

}  // namespace dormouse
