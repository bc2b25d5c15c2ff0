#include "core/format.h"
#include "report/drawing/charts.h"
#include "report/drawing/colours.h"
#include "report/sections/sections.h"
#include "report/tables.h"

namespace dormouse {
namespace {

struct Measure {
  const char* field;
  const char* title;
  const char* unit;
  double scale;
};

constexpr Measure kMeasures[] = {{"fraction", "Time in stage", "%", 100},
                                 {"bouts_per_hour", "Bout count", "per hour", 1},
                                 {"mean_bout_seconds", "Mean bout length", "s", 1}};

void add_scope(Page& page, const std::string& name, const Results& architecture) {
  std::vector<Figure> figures;
  TextTable table = {{"Measure", "Stage", "Labels", "Model", "Mean absolute error", "p (Wilcoxon)",
                      "Spearman's ρ"}};
  for (const auto& [field, title, unit, scale] : kMeasures) {
    LineChart chart{title, fmt::format("By the labels ({})", unit),
                    fmt::format("By the model ({})", unit)};
    chart.diagonal = chart.from_zero = true;
    chart.plot_height = 220;
    for (const Results& stage : architecture.items()) {
      const Results estimates = stage[field];
      auto& series = chart.series.emplace_back(LineChart::Series{
          .name = stage.name(), .colour = stage_colour(Stage(stage.name())), .dot_radius = 3.2});
      for (const Results& subject : estimates["subjects"].items()) {
        series.points.push_back(
            {scale * subject["true"].number(), scale * subject["predicted"].number()});
      }
      table.push_back({fmt::format("{} ({})", title, unit), stage.name()});
      for (const char* figure : {"true", "predicted", "mean_absolute_error"}) {
        table.back().push_back(short_text(scale * estimates[figure].number()));
      }
      table.back().push_back(p_text(estimates["wilcoxon.p"].number()));
      table.back().push_back(decimal_text(estimates["spearman.statistic"].number()));
    }
    figures.push_back({fmt::format("{}-{}", field, name), draw(chart)});
  }
  page.figures(figures,
               "Each dot is an animal. On the dashed line the model and the labels agree.");
  page.table(table, 2);
}

}  // namespace

void add_architecture_section(Page& page, const ReportInput& input) {
  constexpr std::size_t kMaxShownModels = 12;
  const std::vector<Results> models = input.standings.leading(kMaxShownModels);
  if (!models.front()["architecture"]) return;
  page.heading(2, "The error in what labs publish");
  page.paragraph(
      "Time in stage, bout count and bout length over the test epochs, as means over animals. "
      "Calibration epochs are cut out of both sides. The "
      "Wilcoxon signed-rank test asks whether the model's values differ from those of the labels.");
  for (const Results& model : models) {
    std::vector<Results> scopes = model["conditions"].items();
    const bool by_condition = !scopes.empty();
    if (!by_condition) scopes.push_back(model);
    for (const Results& scope : scopes) {
      const std::string name = model.name() + (by_condition ? ", fitted to " + scope.name() : "");
      const bool folded = model.name() != models.front().name();
      folded ? page.begin_details(name) : page.heading(3, name);
      add_scope(page, name, scope["architecture"]);
      if (folded) page.end_details();
    }
  }
}

}  // namespace dormouse
