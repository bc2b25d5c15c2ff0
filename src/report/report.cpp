// The order of a benchmark's report, and its opening.
#include "report/report.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/charts.h"
#include "report/sections.h"
#include "report/tables.h"
#include "studies/result_names.h"
#include "studies/results_folder.h"

namespace dormouse {
namespace {

constexpr std::size_t kMostDetailed = 12;
constexpr std::size_t kMostHypnograms = 4;

using Ranking = std::vector<const ModelResults*>;

/// The most accurate first.
Ranking ranking_of(const Results& results) {
  Ranking ranking;
  for (const ModelResults& model : results.models) ranking.push_back(&model);
  std::ranges::stable_sort(ranking, std::greater(), [](const ModelResults* model) {
    return std::isnan(model->pooled.accuracy) ? -1 : model->pooled.accuracy;
  });
  return ranking;
}

Ranking best_of(Ranking ranking, std::size_t count) {
  ranking.resize(std::min(count, ranking.size()));
  return ranking;
}

std::string finding(const Ranking& ranking) {
  const Scores& best = ranking.front()->pooled;
  const auto animals = std::ranges::count_if(ranking.front()->subjects, &Scores::epochs);
  std::string text =
      fmt::format("“{}” agrees with the labels on {} of {} test epochs from {} animal{} (kappa {})",
                  best.name, percent_text(best.accuracy), count_text(best.epochs), animals,
                  animals == 1 ? "" : "s", decimal_text(best.kappa));
  if (ranking.size() > 1) {
    const Scores& next = ranking[1]->pooled;
    text += fmt::format(", against {} for “{}”", percent_text(next.accuracy), next.name);
  }
  if (ranking.size() > 2) text += fmt::format(", the next best of {} models", ranking.size());
  return text + ".";
}

void add_caveats(Page& page, const Results& results) {
  const auto any = [&](auto test) { return std::ranges::any_of(results.models, test); };
  if (any([](const ModelResults& model) { return model.pooled.unscored_epochs > 0; })) {
    page.banner(
        "Some labelled test epochs were left unscored, as their signal is faulty. They are counted "
        "under “Unscored” and are in no other figure.");
  }
  const Stages& stages = results.models.front().pooled.confusion.stages;
  if (any([&](const ModelResults& model) {
        return !std::ranges::is_permutation(model.pooled.confusion.stages, stages);
      })) {
    page.banner(
        "These models tell different stages apart. Each is measured on its own, so their figures "
        "do not compare directly.");
  }
}

void add_overview(Page& page, const Results& results, const Ranking& ranking) {
  BarChart errors{"Disagreement with the labels", "Test epochs (%)"};
  BarChart biases{"Error in the balance of stages", "L1 distance from the true shares"};
  for (const ModelResults* model : ranking) {
    const Scores& pooled = model->pooled;
    const double error = 1 - pooled.accuracy;
    errors.bars.push_back({pooled.name, 100 * error, percent_text(error)});
    biases.bars.push_back({pooled.name, pooled.l1_bias, decimal_text(pooled.l1_bias)});
    for (const Scores& subject : model->subjects) {
      errors.bars.back().dots.push_back(100 * (1 - subject.accuracy));
      biases.bars.back().dots.push_back(subject.l1_bias);
    }
  }
  page.figures({{"errors", draw(errors)}, {"l1-bias", draw(biases)}},
               "Bars pool all test epochs, and each dot is an animal. Shorter is better.");
  page.table(models_table(results));
  page.paragraph(
      "Kappa is Cohen's. Macro F1 is the mean F1 of the stages. L1 bias sums the differences "
      "between "
      "the true and predicted share of each stage. ECE is the expected calibration error: how far "
      "the model's confidence is from its accuracy.");
}

void add_methods(Page& page, const Experiment& experiment, const Results& results,
                 const Path& folder) {
  page.heading(2, "How this was run");
  const Provenance run = read_provenance(folder).value_or(Provenance());
  page.paragraph(fmt::format(
      "Dataset “{}” in epochs of {} s, seed {}, dormouse {} (commit {}). To repeat it, run the "
      "config.yaml beside this report with dormouse run.",
      results.dataset, results.epoch_seconds, run.seed, run.version, run.commit));
  page.begin_details("Training, validation, calibration and test sets");
  page.table(sets_table(results.folds), 3);
  page.end_details();
  page.begin_details("Configuration");
  page.listing(to_text(experiment.resolved));
  page.end_details();
}

}  // namespace

Path write_report(const Experiment& experiment, const Path& folder) {
  const Results results = read_results(folder);
  const Ranking ranking = ranking_of(results);
  Page page(results.name, results.simulated ? "Simulated data" : "Dataset: " + results.dataset);
  page.finding(finding(ranking));
  if (results.simulated) {
    page.banner("Simulated data. These results are no evidence about real animals.");
  }
  add_caveats(page, results);
  add_overview(page, results, ranking);
  add_example_section(page, experiment, folder, results, best_of(ranking, kMostHypnograms));
  for (const ModelResults* model : best_of(ranking, kMostDetailed)) add_model_section(page, *model);
  if (ranking.size() > kMostDetailed) {
    page.paragraph(fmt::format("These are the {} most accurate models. {} has the detail of all.",
                               kMostDetailed, kMetricsFile));
  }
  add_methods(page, experiment, results, folder);
  add_result_files(folder, page.files());
  return folder / kReportFile;
}

std::string summary_table(const Path& folder) {
  const Results results = read_results(folder);
  return aligned_text(models_table(results)) +
         (results.simulated ? "The data are simulated.\n" : "");
}

}  // namespace dormouse
