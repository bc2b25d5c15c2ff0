#include <algorithm>
#include <cmath>

#include "core/format.h"
#include "report/drawing/charts.h"
#include "report/drawing/colours.h"
#include "report/sections/sections.h"
#include "report/tables.h"
#include "studies/results/grouped.h"

namespace dormouse {
namespace {

constexpr LineChart::Limits kAllShares{0, 100};

double percent(const Results& share) { return 100 * share.number(); }

/// Picks the share of REM to plot: 5%, or the nearest share that was reached.
double usual_rem(const Results& model) {
  // A mouse spends about this share of the day in REM.
  constexpr double kUsualRemShare = 0.05;
  double best = HUGE_VAL;
  for (const Results& balance : model["balances"].items()) {
    const double rem = balance["target.REM"].number();
    if (std::abs(rem - kUsualRemShare) < std::abs(best - kUsualRemShare)) best = rem;
  }
  return best;
}

/// Plots each balance as a dot of Wake against NREM. `side` is "true" or "predicted".
Svg grid_of(const Results& model, const std::string& side, const std::string& title) {
  LineChart chart{title, "Wake (% of epochs)", "NREM (% of epochs)"};
  chart.x_limits = chart.y_limits = kAllShares;
  chart.plot_height = 260;
  Grouped<std::vector<Point>> by_rem;
  for (const Results& balance : model["balances"].items()) {
    by_rem[fmt::format("{:g}% REM", percent(balance["target.REM"]))].push_back(
        {percent(balance[side]["Wake"]), percent(balance[side]["NREM"])});
  }
  for (const auto& [name, points] : by_rem) {
    const double level = 0.4 + 0.6 * chart.series.size() / std::max<double>(1, by_rem.size() - 1.0);
    chart.series.push_back({.name = name,
                            .colour = colour_text(share_colour(level)),
                            .points = points,
                            .dot_radius = 2.6});
  }
  const Results trained = model["training_balance"];
  chart.series.push_back({.name = "Training set",
                          .colour = model_colour(1),
                          .points = {{percent(trained["Wake"]), percent(trained["NREM"])}},
                          .dot_radius = 5});
  return draw(chart);
}

void add_skipped(Page& page, const Results& model) {
  const std::vector<Results> skipped = model["skipped"].items();
  if (skipped.empty()) return;
  TextTable table = {{"Recording", "Balance", "Why it was skipped"}};
  for (const Results& one : skipped) {
    table.push_back({one["recording"].text(), one["balance"].text(), one["reason"].text()});
  }
  page.begin_details("Skipped: " + counted(std::ssize(skipped), "balance") +
                     " that a recording could not give");
  page.table(table, 3);
  page.end_details();
}

}  // namespace

Svg bias_figure(const Standings& standings) {
  const FigureStyle figure("l1_bias");
  BarChart chart{
      "Error in the balance of stages", "L1 distance from the true shares (0 to 2)", {}, 480};
  for (const Results& model : standings.leading(kMaxShownRows)) {
    const Results mean = model["means.l1_bias"];
    chart.bars.push_back({marked_name(model), mean["mean"].number(),
                          figure.text(mean["mean"].number()), subject_values(mean, 1),
                          figure.limits(mean)});
  }
  return draw(chart);
}

Opening bias_opening(const ReportInput& input) {
  const Standings& standings = input.standings;
  const std::vector<Results> ranking = standings.leading(standings.models().size());
  const Results& best = ranking.front();
  const auto balances = std::ssize(best["balances"].items());
  if (balances == 0) return {"The test recordings could give none of the balances.", Svg(340, 1)};
  const auto distance = [&](const Results& model) {
    return FigureStyle("l1_bias").mean_text(model["means.l1_bias"], "95% interval ");
  };
  std::string text = fmt::format(
      "Over {} of Wake, NREM and REM in {}, {} misjudges the balance by a mean L1 distance of {}",
      counted(balances, "balance"), counted(standings.animals(), "animal"), in_quotes(best.name()),
      distance(best));
  if (ranking.size() > 1)
    text +=
        fmt::format(", and {} by {}", in_quotes(ranking.back().name()), distance(ranking.back()));

  const double rem = usual_rem(best);
  LineChart chart{fmt::format("Predicted against true Wake, at {:g}% REM", 100 * rem),
                  "True Wake (% of epochs)", "Predicted Wake (% of epochs)"};
  chart.x_limits = chart.y_limits = kAllShares;
  chart.diagonal = true;
  chart.width = 480;
  chart.plot_height = 330;
  for (const Results& model : input.standings.drawn()) {
    LineChart::Series series{model.name(), model_colour(chart.series.size())};
    for (const Results& balance : model["balances"].items()) {
      if (balance["target.REM"].number() != rem) continue;
      series.points.push_back({percent(balance["true.Wake"]), percent(balance["predicted.Wake"])});
    }
    chart.series.push_back(series);
  }
  return {
      text + ".", draw(chart),
      "Bouts were removed from each test recording until it had a given balance, and it was then "
      "scored afresh. Points are means over animals. An unbiased model follows the dashed "
      "line."};
}

void add_bias_details(Page& page, const ReportInput& input) {
  const std::vector<Results> ranking = input.standings.leading(kMaxShownRows);
  page.heading(2, "Bias over all balances");
  page.figures({{"l1-distance", bias_figure(input.standings)}}, kBiasCaption);
  page.table(means_table("Model", ranking));
  page.paragraph(
      "Balances are averaged within each animal first, as they are cut from the same recordings.");
  add_skipped(page, ranking.front());

  page.heading(2, "True and predicted balances");
  std::vector<Figure> grids = {
      {"balances-true", grid_of(ranking.front(), "true", "By the labels")}};
  for (const Results& model : input.standings.drawn()) {
    grids.push_back(
        {"balances-" + model.name(), grid_of(model, "predicted", "By " + model.name())});
  }
  page.figures(grids,
               "Each dot is one balance, as a mean over animals and shaded by its true share of "
               "REM. A biased model pulls the dots towards the balance of its training set.");

  page.heading(2, "By animal");
  TextTable table = {
      {"Model", "Animal", "Mean L1 distance", "Mean accuracy", "Accuracy, unshortened"}};
  for (const Results& model : ranking) {
    for (const Results& subject : model["subjects"].items()) {
      table.push_back(
          {model.name(), subject.name(), decimal_text(subject["l1_bias"].number()),
           percent_text(subject["accuracy"].number()),
           percent_text(model["unshortened.subjects"][subject.name()]["accuracy"].number())});
    }
  }
  page.table(table, 2);
}

}  // namespace dormouse
