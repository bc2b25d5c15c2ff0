#include <fmt/core.h>

#include <algorithm>
#include <cmath>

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

Opening bias_opening(const ReportInput& input) {
  const std::vector<Results> ranking =
      best_models(input.models, input.models.size(), "l1_bias", false);
  const Results& best = ranking.front();
  const auto balances = std::ssize(best["balances"].items());
  if (balances == 0) return {"The test recordings could give none of the balances.", Svg(340, 1)};
  std::string text = fmt::format(
      "Over {} of Wake, NREM and REM, {} misjudges the balance by a mean L1 distance of {}",
      counted(balances, "balance"), in_quotes(best.name()), decimal_text(best["l1_bias"].number()));
  if (ranking.size() > 1) {
    text += fmt::format(", against {} for {}", decimal_text(ranking.back()["l1_bias"].number()),
                        in_quotes(ranking.back().name()));
  }
  if (ranking.size() > 2) text += fmt::format(", the most biased of {} models", ranking.size());

  const double rem = usual_rem(best);
  LineChart chart{fmt::format("Predicted against true Wake, at {:g}% REM", 100 * rem),
                  "True Wake (% of epochs)", "Predicted Wake (% of epochs)"};
  chart.x_limits = chart.y_limits = kAllShares;
  chart.diagonal = true;
  chart.width = 480;
  chart.plot_height = 330;
  for (const Results& model : drawn_models(input.models)) {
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
      "scored afresh. Points are means over recordings. An unbiased model follows the dashed "
      "line."};
}

void add_bias_details(Page& page, const ReportInput& input) {
  constexpr std::size_t kMaxBiasBars = 40;
  const std::vector<Results> ranking = best_models(input.models, kMaxBiasBars, "l1_bias", false);
  page.heading(2, "Bias over all balances");
  BarChart bars{"Mean L1 distance", "Distance between the true and predicted balance (0 to 2)"};
  bars.plot_width = 480;
  for (const Results& model : ranking) {
    const double mean = model["l1_bias"].number();
    const double error = model["l1_bias_se"].number();
    bars.bars.push_back({model.name(),
                         mean,
                         decimal_text(mean) + " ± " + decimal_text(error),
                         {},
                         LineChart::Limits{mean - error, mean + error}});
  }
  page.figures({{"l1-distance", draw(bars)}}, "Means over balances, with their standard errors.");
  page.table(scores_table("Model", ranking));
  if (const auto pairs = input.metrics["comparisons"].items(); !pairs.empty()) {
    page.table(comparisons_table(pairs, 1, " (L1)"), 2);
    page.paragraph(
        "Each pair is one balance under two models. All balances are cut from the same recordings, "
        "so these tests speak of those recordings, not of other animals.");
  }
  add_skipped(page, input.models.front());

  page.heading(2, "True and predicted balances");
  std::vector<Figure> grids = {
      {"balances-true", grid_of(input.models.front(), "true", "By the labels")}};
  for (const Results& model : drawn_models(input.models)) {
    grids.push_back(
        {"balances-" + model.name(), grid_of(model, "predicted", "By " + model.name())});
  }
  page.figures(grids,
               "Each dot is one balance, as a mean over recordings and shaded by its true share of "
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
