// What the rejection study finds at single fractions: Table 2 and Fig. 5B of Gao et al. (2016).
#include <algorithm>

#include "core/format.h"
#include "report/sections/sections.h"
#include "report/tables.h"

namespace dormouse {
namespace {

/// Picks the paper's two fractions where the study has them, and else its largest.
std::vector<Results> detailed_points(const Results& model) {
  std::vector<Results> points = model["curve"].items();
  const Results last = points.back();
  std::erase_if(points,
                [](const Results& one) { return one.name() != "0.02" && one.name() != "0.1"; });
  if (points.empty()) points.push_back(last);
  return points;
}

std::string left_text(const Results& point) {
  return fmt::format("{:g}% left", 100 * point["fraction"].number());
}

void add_shared_errors(Page& page, const std::vector<Results>& models) {
  BarChart chart{"Errors in the epochs that are kept", "Epochs (%)"};
  chart.plot_width = 480;
  const auto with_error = [](const Results& rate) {
    const double mean = 100 * rate["mean"].number();
    return LineChart::Limits{mean - 100 * rate["se"].number(), mean + 100 * rate["se"].number()};
  };
  for (const Results& fraction : detailed_points(models.front())) {
    for (const Results& model : models) {
      const Results errors = model["curve"][fraction.name()]["shared_errors"];
      if (!errors) continue;
      const double all = errors["all_rate.mean"].number();
      const double unique = errors["unique_rate.mean"].number();
      chart.bars.push_back({.name = model.name() + ", " + left_text(fraction),
                            .value = 100 * all,
                            .text = fmt::format("{:.2f}%, unique {:.2f}%", 100 * all, 100 * unique),
                            .interval = with_error(errors["all_rate"]),
                            .part = 100 * unique,
                            .part_interval = with_error(errors["unique_rate"])});
    }
  }
  if (chart.bars.empty()) return;
  page.heading(2, "Whose errors remain");
  page.figures(
      {{"shared-errors", draw(chart)}},
      "The dark part is the model's unique errors. The second scorer differs from the labels "
      "on the pale part too. Means over animals, with the standard errors of the unique "
      "errors and of all.");
}

TextTable outcomes_table(const Results& point) {
  TextTable table = {{"True stage"}};
  std::vector<std::string> precision = {"Precision"};
  for (const Results& stage : point["shares"].items()) {
    const Results figures = point["classes"][stage.name()];
    table.front().push_back(stage.name());
    precision.push_back(decimal_text(figures["precision"].number()));
    std::vector<std::string> row = {stage.name()};
    for (const Results& share : stage.items())
      row.push_back(fmt::format("{:.2f}%", 100 * share.number()));
    row.push_back(decimal_text(figures["recall"].number()));
    table.push_back(row);
  }
  table.front().insert(table.front().end(), {"Left to a person", "Sensitivity"});
  precision.insert(precision.end(), {"", "accuracy " + decimal_text(point["accuracy"].number())});
  table.push_back(precision);
  return table;
}

}  // namespace

void add_rejection_details(Page& page, const ReportInput& input) {
  const std::vector<Results> models = input.standings.drawn();
  add_shared_errors(page, models);
  page.heading(2, "What becomes of each stage");
  page.paragraph(
      "Each cell is a share of an animal's labelled test epochs, as a mean over animals. Precision "
      "and sensitivity pool the epochs that are kept.");
  for (const Results& model : models) {
    const Results point = detailed_points(model).back();
    page.heading(3, model.name() + ", " + left_text(point));
    page.table(outcomes_table(point));
  }
  add_curve_details(page, input);
}

}  // namespace dormouse
