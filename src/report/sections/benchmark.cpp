// The opening of a benchmark's report, its comparison of models, and the order of the rest.
#include <fmt/core.h>

#include <algorithm>

#include "report/drawing/charts.h"
#include "report/sections/sections.h"
#include "report/tables.h"
#include "studies/results/result_names.h"

namespace dormouse {
namespace {

/// These limits keep the report of a large sweep readable. The best models are the ones shown.
constexpr std::size_t kMaxBars = 40;
constexpr std::size_t kMaxDetailedModels = 12;
constexpr std::size_t kMaxHypnograms = 4;

/// Makes a scorer's bar of error or of L1 bias, with a dot for each animal.
BarChart::Bar bar_of(const std::string& name, const Results& scorer, bool bias) {
  const auto value = [&](const Results& scores) {
    return bias ? scores["l1_bias"].number() : 100 * (1 - scores["accuracy"].number());
  };
  BarChart::Bar bar{name, value(scorer),
                    bias ? decimal_text(value(scorer)) : percent_text(value(scorer) / 100)};
  for (const Results& subject : scorer["subjects"].items()) bar.dots.push_back(value(subject));
  return bar;
}

Svg bars_of(const ReportInput& input, bool bias) {
  BarChart chart =
      bias ? BarChart{"Error in the balance of stages", "L1 distance from the true shares"}
           : BarChart{"Disagreement with the labels", "Test epochs (%)"};
  chart.plot_width = 480;
  for (const Results& model : best_models(input.models, kMaxBars)) {
    chart.bars.push_back(bar_of(model.name(), model, bias));
  }
  const Results second = input.metrics["second_scorer"];
  if (second) chart.bars.push_back(bar_of("second scorer", second, bias));
  return draw(chart);
}

/// Says how much a model left unscored, or nothing if it scored nearly all of its test epochs.
std::string unscored_clause(const Results& model) {
  // A smaller share can move the accuracy by a point at most.
  constexpr double kMinMentionedShare = 0.01;
  const double unscored = model["unscored_epochs"].number();
  const double share = unscored / (unscored + model["epochs"].number());
  return share > kMinMentionedShare ? fmt::format(" with {} left unscored", percent_text(share))
                                    : "";
}

void add_caveats(Page& page, const std::vector<Results>& models) {
  if (std::ranges::any_of(models,
                          [](const Results& m) { return m["unscored_epochs"].count() > 0; })) {
    page.banner(
        "Some labelled test epochs were left unscored, as their signal is faulty or the model "
        "rejected them. They are counted under “Unscored” and are in no other figure.");
  }
  const Stages stages = models.front()["stages"].stages();
  if (std::ranges::any_of(models, [&](const Results& model) {
        return !std::ranges::is_permutation(model["stages"].stages(), stages);
      })) {
    page.banner(
        "These models tell different stages apart. Each is measured on its own, so their figures "
        "do not compare directly.");
  }
}

void add_intervals(Page& page, const std::vector<Results>& models) {
  if (!models.front()["intervals"]) return;
  TextTable table = {{"95% interval", "Accuracy", "Kappa", "Macro F1", "L1 bias"}};
  for (const Results& model : models) {
    table.push_back({model.name()});
    for (const std::string figure : {"accuracy", "kappa", "macro_f1", "l1_bias"}) {
      const Results interval = model["intervals"][figure];
      const auto text = figure == "accuracy" ? percent_text : decimal_text;
      table.back().push_back(text(interval["low"].number()) + " to " +
                             text(interval["high"].number()));
    }
  }
  page.table(table);
  // A percentile bootstrap of few animals gives intervals that are too narrow.
  constexpr Index kMinBootstrapAnimals = 8;
  const auto animals = std::ssize(models.front()["subjects"].items());
  page.paragraph(fmt::format(
      "The intervals come from drawing the {} with replacement.{}", counted(animals, "test animal"),
      animals < kMinBootstrapAnimals ? " With so few, they are too narrow." : ""));
}

void add_comparisons(Page& page, const ReportInput& input, const std::string& best) {
  std::vector<Results> all = input.metrics["comparisons"].items();
  std::erase_if(all, [](const Results& pair) { return pair["pairs"].count() < 2; });
  if (all.empty()) return;
  std::vector<Results> with_best = all;
  std::erase_if(with_best, [&](const Results& pair) {
    return pair["first"].text() != best && pair["second"].text() != best;
  });
  // Six models make this many pairs. A longer table is folded away.
  constexpr std::size_t kMaxUnfoldedTests = 15;
  const bool many = all.size() > kMaxUnfoldedTests;
  page.heading(2, "Paired tests");
  page.table(
      comparisons_table(many && with_best.size() <= kMaxBars ? with_best : all, 100, " (points)"),
      2);
  page.paragraph(
      "Each pair is one animal's accuracy under two scorers. The p values are two-sided, and not "
      "corrected for the number of tests.");
  if (!many || with_best.size() == all.size()) return;
  page.begin_details(fmt::format("All {} tests", all.size()));
  page.table(comparisons_table(all, 100, " (points)"), 2);
  page.end_details();
}

void add_other_sets(Page& page, const std::vector<Results>& models) {
  if (!models.front()["training_set"] && !models.front()["validation_set"]) return;
  TextTable table = {{"Model", "Set", "Accuracy", "Macro F1"}};
  for (const Results& model : models) {
    for (const std::string set : {"training", "validation", "test"}) {
      const Results scores = set == "test" ? model : model[set + "_set"];
      if (!scores) continue;
      table.push_back({model.name(), set, percent_text(scores["accuracy"].number()),
                       decimal_text(scores["macro_f1"].number())});
    }
  }
  page.heading(2, "On the training, validation and test sets");
  page.table(table, 2);
}

}  // namespace

Opening benchmark_opening(const ReportInput& input) {
  const bool validated = input.models.size() > 1 && input.models.front()["validation_set.macro_f1"];
  const std::vector<Results> ranking =
      best_models(input.models, 2, validated ? "validation_set.macro_f1" : "accuracy");
  const Results& best = ranking.front();
  const auto seeds = std::ssize(input.experiment.seeds);
  const auto animals = std::ranges::count_if(best["subjects"].items(), [](const Results& subject) {
    return subject["epochs"].count() > 0;
  });
  std::string text = fmt::format(
      "{}{} agrees with the labels on {} of {} test epochs from {}{} (kappa {}){}",
      in_quotes(best.name()),
      validated ? ", which has the best macro F1 on the validation set," : "",
      percent_text(best["accuracy"].number()), count_text(best["epochs"].count()),
      counted(animals, "animal"), seeds > 1 ? fmt::format(", summed over {} seeds", seeds) : "",
      decimal_text(best["kappa"].number()), unscored_clause(best));
  if (ranking.size() > 1) {
    text += fmt::format(", against {} for {}{}", percent_text(ranking[1]["accuracy"].number()),
                        in_quotes(ranking[1].name()), unscored_clause(ranking[1]));
  }
  if (input.models.size() > 2)
    text += fmt::format(", the next best of {} models", input.models.size());
  if (const Results shared = best["shared_errors"]) {
    const double errors = shared["shared"].number() + shared["only_second"].number();
    text += "; a second scorer agrees on " + percent_text(1 - errors / shared["epochs"].number());
    if (shared["epochs"].count() != best["epochs"].count()) {
      text += fmt::format(" of the {} that they labelled", count_text(shared["epochs"].count()));
    }
  }
  return {text + ".", bars_of(input, false),
          std::string("Bars pool all test epochs, and each dot is an animal. Shorter is better.") +
              (input.models.size() > 2 ? " The best of several test scores is somewhat optimistic."
                                       : "")};
}

void add_benchmark_details(Page& page, const ReportInput& input) {
  const std::vector<Results> ranking = best_models(input.models, kMaxBars);
  page.heading(2, "Agreement with the labels");
  add_caveats(page, input.models);
  page.table(scores_table("Model", ranking));
  page.paragraph(
      "Kappa is Cohen's. Macro F1 is the mean F1 of the stages. L1 bias sums the differences "
      "between the true and predicted share of each stage. ECE is the expected calibration error: "
      "how far the model's confidence is from its accuracy.");
  add_intervals(page, ranking);
  page.figures({{"l1-bias", bars_of(input, true)}}, "Each dot is an animal. Shorter is better.");
  add_other_sets(page, ranking);
  add_comparisons(page, input, ranking.front().name());
  add_errors_section(page, input);
  add_architecture_section(page, input);
  add_example_section(page, input, best_models(ranking, kMaxHypnograms));

  page.heading(2, "Each model");
  for (const Results& model : best_models(ranking, kMaxDetailedModels)) {
    const bool folded = model.name() != ranking.front().name();
    folded ? page.begin_details(model.name()) : page.heading(3, model.name());
    add_model_section(page, model);
    if (folded) page.end_details();
  }
  if (input.models.size() <= kMaxDetailedModels) return;
  page.paragraph(
      fmt::format("These are the {} most accurate of {} models. {} has the detail of all.",
                  kMaxDetailedModels, input.models.size(), kMetricsFile));
}

}  // namespace dormouse
