// The opening of a benchmark's report, its comparison of models, and the order of the rest.
#include <algorithm>

#include <iterator>
#include "core/format.h"
#include "core/text.h"
#include "report/drawing/charts.h"
#include "report/sections/sections.h"
#include "report/tables.h"
#include "studies/results/result_names.h"

namespace dormouse {
namespace {

/// These limits keep the report of many models readable. The best are the ones shown.
constexpr std::size_t kMaxDetailedModels = 12;
constexpr std::size_t kMaxHypnograms = 4;

Svg disagreement_figure(const ReportInput& input) {
  const std::string shared = input.standings.shared_epochs();
  BarChart chart{"Disagreement with the labels",
                 shared.empty() ? "Test epochs (%)" : "Percent of " + shared,
                 {},
                 480};
  for (const Results& model : input.standings.leading(kMaxShownRows)) {
    chart.bars.push_back(disagreement_bar(marked_name(model), input.standings.headline(model)));
  }
  if (const Results second = input.metrics["second_scorer.means.accuracy"];
      second && shared.empty()) {
    chart.bars.push_back(disagreement_bar("second scorer", second));
  }
  return draw(chart);
}

/// Says how much a model left unscored, or nothing if it scored nearly all of its test epochs.
std::string unscored_clause(const Results& model) {
  // A smaller share can move the accuracy by a point at most.
  constexpr double kMinMentionedShare = 0.01;
  const double unscored = model["unscored_epochs"].number();
  const double share = unscored / (unscored + model["epochs"].number());
  return share > kMinMentionedShare ? fmt::format(", with {} left unscored", percent_text(share))
                                    : "";
}

std::string agreement_text(const Standings& standings) {
  const Results first = standings.leading(1).front();
  const std::vector<Results>& ranked = standings.ranked();
  if (ranked.empty()) {
    return fmt::format("{} agrees with the labels on {} of {} test epochs{}",
                       in_quotes(first.name()), percent_text(first["accuracy"].number()),
                       count_text(first["epochs"].count()), unscored_clause(first));
  }
  const std::string shared = standings.shared_epochs();
  const std::string animals = counted(standings.animals(), "animal");
  if (ranked.size() > 1 && standings.has_too_few_animals()) {
    return fmt::format("The {} models agree with the labels on {} to {} of {}, as means over {}",
                       ranked.size(), percent_text(ranked.back()["value"].number()),
                       percent_text(ranked.front()["value"].number()),
                       shared.empty() ? "epochs" : shared, animals);
  }
  return fmt::format("Over {}, {} agrees with the labels on a mean of {} of epochs{}", animals,
                     in_quotes(first.name()),
                     standings.figure().mean_text(first["means.accuracy"], "95% interval "),
                     unscored_clause(first));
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

TextTable stage_f1_table(const std::vector<Results>& models) {
  Stages stages;
  for (const Results& model : models)
    std::ranges::copy(model["stages"].stages(), std::back_inserter(stages));
  TextTable table = {{"Model"}};
  for (const Results& model : models) table.push_back({marked_name(model)});
  for (const Stage& stage : distinct_stages(stages)) {
    const FigureStyle figure("f1_" + stage.name());
    table.front().push_back(figure.title());
    for (std::size_t m = 0; m < models.size(); ++m)
      table[m + 1].push_back(figure.mean_text(models[m]["means"][figure.field()]));
  }
  return table;
}

void add_live_models(Page& page, const std::vector<Results>& models) {
  TextTable table = {{"Model", "Waits (s)", "REM bouts found", "Median delay (s)", "90% within (s)",
                      "False REM per hour"}};
  for (const Results& model : models) {
    const Results live = model["live"];
    if (!live) continue;
    table.push_back(
        {marked_name(model), short_text(live["delay_seconds"].number()),
         fmt::format("{} of {}", live["rem_bouts_detected"].count(), live["rem_bouts"].count()),
         short_text(live["rem_delay_median_seconds"].number()),
         short_text(live["rem_delay_p90_seconds"].number()),
         short_text(live["false_rem_per_hour"].number())});
  }
  if (table.size() == 1) return;
  page.heading(2, "Detecting REM live");
  page.table(table);
  page.paragraph(
      "These models scored each epoch from the past alone. A delay runs from the start of a "
      "labelled REM bout until the first answer of REM, so it is one epoch at least. Bouts are "
      "pooled over animals. A warm-up counts as unscored.");
}

void add_other_sets(Page& page, const std::vector<Results>& models) {
  if (!models.front()["training_set"] && !models.front()["validation_set"]) return;
  TextTable table = {{"Model", "Set", "Accuracy", "Macro F1", "Macro F1 by seed"}};
  for (const Results& model : models) {
    for (const std::string set : {"training", "validation", "test"}) {
      const Results scores = set == "test" ? model : model[set + "_set"];
      if (!scores) continue;
      std::vector<std::string> by_seed;
      for (const Results& seed : model["seeds"].items()) {
        by_seed.push_back(
            decimal_text((set == "test" ? seed : seed[set + "_set"])["macro_f1"].number()));
      }
      table.push_back({model.name(), set, percent_text(scores["accuracy"].number()),
                       decimal_text(scores["macro_f1"].number()),
                       by_seed.empty() ? "one seed" : join(by_seed)});
    }
  }
  page.heading(2, "On the training, validation and test sets");
  page.table(table, 2);
}

}  // namespace

Opening benchmark_opening(const ReportInput& input) {
  std::string text = agreement_text(input.standings);
  if (const Results second = input.metrics["second_scorer.means.accuracy.mean"]) {
    text += "; a second scorer agrees on " + percent_text(second.number()) +
            " of all that they labelled";
  }
  const std::vector<Results> sweeps = input.metrics["sweeps"].items();
  if (sweeps.size() == 1 && input.standings.models().size() == 1) {
    return {text + ". Its settings were chosen on the validation set.",
            sweep_figure(sweeps.front()), kSweepCaption, true};
  }
  return {text + ".", disagreement_figure(input),
          "Bars are means over animals with 95% intervals, and each dot is an animal. Shorter is "
          "better."};
}

void add_benchmark_details(Page& page, const ReportInput& input) {
  const Standings& standings = input.standings;
  const std::vector<Results> ranking = standings.leading(kMaxShownRows);
  page.heading(2, "Agreement with the labels");
  add_caveats(page, ranking);
  page.table(means_table("Model", ranking));
  page.table(stage_f1_table(ranking));
  page.paragraph(
      "These are means over animals with 95% intervals, each on all the epochs that the model "
      "scored. "
      "Kappa is Cohen's. Macro F1 is the mean F1 of the stages. L1 bias sums the differences "
      "between the true and predicted share of each stage.");
  page.figures({{"l1-bias", bias_figure(standings)}}, kBiasCaption);
  page.heading(3, "Pooled over all test epochs");
  page.table(scores_table("Model", ranking));
  page.paragraph(
      "Pooling gives more weight to an animal with more epochs, and lets opposite biases cancel. "
      "ECE is "
      "the expected calibration error: how far the model's confidence is from its accuracy.");
  add_other_sets(page, ranking);
  add_live_models(page, ranking);
  add_errors_section(page, input);
  add_architecture_section(page, input);
  add_example_section(page, input, standings.leading(kMaxHypnograms));

  page.heading(2, "Each model");
  for (const Results& model : standings.leading(kMaxDetailedModels)) {
    const bool folded = model.name() != ranking.front().name();
    folded ? page.begin_details(model.name()) : page.heading(3, model.name());
    add_model_section(page, model);
    if (folded) page.end_details();
  }
  if (standings.models().size() <= kMaxDetailedModels) return;
  page.paragraph(
      fmt::format("These are the {} most accurate of {} models. {} has the detail of all.",
                  kMaxDetailedModels, standings.models().size(), kMetricsFile));
}

}  // namespace dormouse
