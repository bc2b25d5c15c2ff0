#include <algorithm>
#include <cmath>

#include "core/format.h"
#include "core/text.h"
#include "report/sections/sections.h"
#include "report/tables.h"

namespace dormouse {
namespace {

struct Condition {
  std::string name;
  std::string path;  ///< Of its means, within a model.
};

std::string condition_name(const std::string& kind, double amount) {
  if (kind == "gain") return fmt::format("gain × {:g}", amount);
  if (kind == "hum" || kind == "noise") return fmt::format("{} of {:g} SD", kind, amount);
  if (kind == "emg_loss") return fmt::format("{:g}% of the EMG lost", 100 * amount);
  if (kind == "rate") return fmt::format("a rate of {:g} Hz", amount);
  return fmt::format("{:g}% wrong training labels", 100 * amount);
}

/// The first is the intact signal, whose figures are the model's own.
std::vector<Condition> conditions_of(const Results& model) {
  std::vector<Condition> conditions = {{"intact", ""}};
  for (const Results& kind : model["degraded"].items()) {
    for (const Results& point : kind.items()) {
      conditions.push_back({condition_name(kind.name(), point["amount"].number()),
                            fmt::format("degraded.{}.{}.", kind.name(), point.name())});
    }
  }
  return conditions;
}

Svg conditions_figure(const Standings& standings, const FigureStyle& figure) {
  const double scale = figure.scale();
  DotChart chart{figure.title() + " under each fault", figure.title() + (scale > 1 ? " (%)" : "")};
  const std::vector<Results> models = standings.drawn();
  for (const Results& model : models) chart.series.push_back(marked_name(model));
  for (const auto& [name, path] : conditions_of(models.front())) {
    DotChart::Row& row = chart.rows.emplace_back(DotChart::Row{name});
    for (const Results& model : models) {
      const Results mean = model[path + "means." + figure.field()];
      const auto [low, high] = figure.limits(mean);
      row.marks.push_back(
          {scale * mean["mean"].number(), LineChart::Limits{scale * low, scale * high}});
    }
  }
  return draw(chart);
}

constexpr const char* kConditionsCaption =
    "Means over animals with 95% intervals, on the epochs that each model scored. A missing dot is "
    "a model that refused the signal.";

}  // namespace

Opening robustness_opening(const ReportInput& input) {
  constexpr std::size_t kMaxNamedModels = 3;
  std::vector<std::string> clauses;
  for (const Results& model : input.standings.leading(kMaxNamedModels)) {
    const auto accuracy = [&](const Condition& one) {
      return model[one.path + "means.accuracy.mean"].number();
    };
    std::vector<Condition> conditions = conditions_of(model);
    const Condition intact = conditions.front();
    conditions.erase(conditions.begin());
    const auto refused =
        std::erase_if(conditions, [&](const Condition& one) { return std::isnan(accuracy(one)); });
    std::string clause = fmt::format("{} agrees with the labels on {}", in_quotes(model.name()),
                                     percent_text(accuracy(intact)));
    if (!conditions.empty()) {
      const Condition worst = std::ranges::min(conditions, {}, accuracy);
      clause +=
          fmt::format(", and at worst on {} with {}", percent_text(accuracy(worst)), worst.name);
    }
    if (refused > 0)
      clause += fmt::format(" (it refuses {})", counted(static_cast<Index>(refused), "condition"));
    clauses.push_back(clause);
  }
  return {fmt::format("On intact signal, by which the models are ranked, {}.", join(clauses, "; ")),
          conditions_figure(input.standings, FigureStyle("accuracy")), kConditionsCaption};
}

void add_robustness_details(Page& page, const ReportInput& input) {
  page.heading(2, "Bias and coverage under each fault");
  page.figures({{"l1-bias", conditions_figure(input.standings, FigureStyle("l1_bias"))}},
               kConditionsCaption);
  TextTable table = {
      {"Model", "Condition", "What the model said", "Accuracy", "L1 bias", "Coverage"}};
  for (const Results& model : input.standings.drawn()) {
    for (const auto& [name, path] : conditions_of(model)) {
      std::vector<std::string> said;
      for (const Results& code : model[path + "warnings"].items()) said.push_back(code.text());
      if (const auto refusals = model[path + "refusals"].items(); !refusals.empty()) {
        said.push_back("refused: " + refusals.front().text());
      }
      table.push_back({marked_name(model), name, join(said),
                       FigureStyle("accuracy").mean_text(model[path + "means.accuracy"]),
                       FigureStyle("l1_bias").mean_text(model[path + "means.l1_bias"]),
                       percent_text(model[path + "coverage"].number())});
    }
  }
  page.table(table, 3);
  page.paragraph(
      "Each test animal is calibrated on its degraded signal. Hum and noise are in units of the "
      "channel's median SD. Coverage is the share of the labelled test epochs that the model "
      "scored.");
}

}  // namespace dormouse
