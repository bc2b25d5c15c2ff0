// The calibration, learning-curve and rejection studies, whose result is a curve for each model.
#include <algorithm>

#include "core/format.h"
#include "report/drawing/charts.h"
#include "report/drawing/colours.h"
#include "report/sections/sections.h"
#include "report/tables.h"

namespace dormouse {
namespace {

constexpr const char* kCurveCaption =
    "Points are means over the test animals, with standard errors.";

struct Abscissa {
  const char* field;
  const char* label;
  double scale;
};

Abscissa abscissa_of(const ReportInput& input) {
  const std::string& study = input.experiment.study_kind;
  if (study == "calibration") return {"minutes", "Calibration labels (min)", 1};
  if (study == "rejection") return {"fraction", "Epochs left to a person (%)", 100};
  return {"hours", "Training labels (h)", 1};
}

LineChart chart_of(const ReportInput& input, const std::string& figure, const std::string& title,
                   const std::string& label, double scale) {
  const Abscissa x = abscissa_of(input);
  LineChart chart{title, x.label, label};
  chart.width = 500;
  chart.plot_height = 260;
  for (const Results& model : input.standings.drawn()) {
    LineChart::Series series{model.name(), model_colour(chart.series.size())};
    for (const Results& point : model["curve"].items()) {
      series.points.push_back({x.scale * point[x.field].number(), scale * point[figure].number()});
      series.errors.push_back(scale * point[figure + "_se"].number());
    }
    chart.series.push_back(series);
  }
  return chart;
}

/// Says where the best model's curve levels off: within half a point of its end.
Opening rising_curve(const ReportInput& input, const std::string& unit, const std::string& labels) {
  const Results best = input.standings.leading(1).front();
  const std::vector<Results> points = best["curve"].items();
  const auto amount = [&](const Results& point) {
    return short_text(point[abscissa_of(input).field].number()) + " " + unit;
  };
  std::string text = fmt::format(
      "{} agrees with the labels on {} of epochs given {} of {}, and on {} given {}",
      in_quotes(best.name()), percent_text(points.front()["accuracy"].number()),
      amount(points.front()), labels,
      FigureStyle("accuracy").mean_text(points.back()["means.accuracy"], "95% interval "),
      amount(points.back()));
  const std::string field = abscissa_of(input).field;
  if (const double level = best[field + "_to_level"].number();
      level < points.back()[field].number()) {
    text += fmt::format("; it is within half a point of that from {} {}", short_text(level), unit);
  }
  return {text + ".",
          draw(chart_of(input, "accuracy", "Accuracy against " + labels, "Accuracy (%)", 100)),
          kCurveCaption};
}

}  // namespace

Opening calibration_opening(const ReportInput& input) {
  return rising_curve(input, "min", "calibration labels");
}

Opening learning_curve_opening(const ReportInput& input) {
  return rising_curve(input, "h", "training labels");
}

Opening rejection_opening(const ReportInput& input) {
  const Results best = input.standings.leading(1).front();
  const std::vector<Results> points = best["curve"].items();
  const auto at = [](const Results& point) {
    return fmt::format("{} with {:g}%", percent_text(point["error_rate"].number()),
                       100 * point["fraction"].number());
  };
  std::string text = fmt::format("The error of {} is {} of epochs left to a person, and {}",
                                 in_quotes(best.name()), at(points.front()), at(points.back()));
  LineChart chart = chart_of(input, "error_rate", "Error against rejection",
                             "Error in the other epochs (%)", 100);
  chart.from_zero = true;
  if (const Results second = input.metrics["second_scorer"]) {
    const double error = 1 - second["means.accuracy.mean"].number();
    chart.series.push_back({"second scorer, all epochs",
                            kInk,
                            {{100 * points.front()["fraction"].number(), 100 * error},
                             {100 * points.back()["fraction"].number(), 100 * error}},
                            true});
    if (const Results match = best["fraction_to_match_second_scorer"]) {
      text += fmt::format("; it matches a second scorer's {} with {} left", percent_text(error),
                          percent_text(match.number()));
    }
  }
  return {
      text + ".", draw(chart),
      std::string("The least confident epochs of each recording are left out. ") + kCurveCaption};
}

void add_curve_details(Page& page, const ReportInput& input) {
  const Abscissa x = abscissa_of(input);
  page.heading(2, "Other measures");
  LineChart bias = chart_of(input, "l1_bias", "Error in the balance of stages", "L1 distance", 1);
  bias.from_zero = true;
  page.figures(
      {{"macro-f1", draw(chart_of(input, "macro_f1", "Mean F1 of the stages", "Macro F1", 1))},
       {"l1-bias", draw(bias)}},
      kCurveCaption);
  TextTable table;
  for (const Results& model : input.standings.drawn()) {
    const std::vector<Results> points = model["curve"].items();
    TextTable own = means_table(x.label, points);
    own.front().insert(own.front().begin(), "Model");
    if (table.empty()) table.push_back(own.front());
    for (std::size_t p = 0; p < points.size(); ++p) {
      std::vector<std::string>& row = table.emplace_back(own[p + 1]);
      row.front() = short_text(x.scale * points[p][x.field].number());
      row.insert(row.begin(), marked_name(model));
    }
  }
  page.table(table);
  page.paragraph("Means over animals, with 95% intervals.");
}

}  // namespace dormouse
