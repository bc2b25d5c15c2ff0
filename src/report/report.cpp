// The frame that every study's report shares.
#include "report/report.h"

#include <algorithm>
#include <span>

#include "core/format.h"
#include "core/text.h"
#include "report/sections/sections.h"
#include "report/tables.h"
#include "studies/results/provenance.h"
#include "studies/results/result_names.h"

namespace dormouse {
namespace {

struct StudyReport {
  std::string_view study;
  Opening (*opening)(const ReportInput&);
  void (*add_details)(Page&, const ReportInput&);
};

constexpr StudyReport kReports[] = {
    {"benchmark", benchmark_opening, add_benchmark_details},
    {"bias", bias_opening, add_bias_details},
    {"two-subject", two_subject_opening, add_two_subject_details},
    {"calibration", calibration_opening, add_curve_details},
    {"cross-subject", cross_subject_opening, add_cross_subject_details},
    {"learning-curve", learning_curve_opening, add_curve_details},
    {"rejection", rejection_opening, add_rejection_details},
    {"robustness", robustness_opening, add_robustness_details},
    {"raters", raters_opening, add_raters_details},
};

void add_failures(Page& page, const Results& metrics) {
  const auto failed = metrics["failed_tasks"].items();
  if (failed.empty()) return;
  page.banner(
      fmt::format("{} failed, and a model with a failed task is left out of this report. "
                  "Running the experiment again tries only what is missing.",
                  counted(std::ssize(failed), "task")));
  TextTable table = {{"Failed task", "Why"}};
  for (const Results& task : failed) table.push_back({task["task"].text(), task["error"].text()});
  page.table(table, 2);
}

void add_warnings(Page& page, const Results& metrics) {
  constexpr std::size_t kMaxRows = 100;
  constexpr std::size_t kMaxNamedTasks = 3;
  std::vector<Results> warnings = metrics["warnings"].items();
  if (warnings.empty()) return;
  page.heading(2, "Warnings");
  page.paragraph(fmt::format(
      "The run gave {}, which may bear on the figures here. The manual explains each code.{}",
      counted(std::ssize(warnings), "warning"),
      warnings.size() > kMaxRows
          ? fmt::format(" These are the first {}, and {} has all.", kMaxRows, kMetricsFile)
          : ""));
  TextTable table = {{"Code", "Warning", "From"}};
  for (const Results& warning : std::span(warnings).first(std::min(warnings.size(), kMaxRows))) {
    std::vector<std::string> tasks;
    for (const Results& task : warning["tasks"].items()) tasks.push_back(task.text());
    const std::string source = tasks.empty()                   ? "the whole run"
                               : tasks.size() > kMaxNamedTasks ? counted(std::ssize(tasks), "task")
                                                               : join(tasks);
    table.push_back({warning["code"].text(), warning["message"].text(), source});
  }
  page.table(table, 3);
}

void add_published(Page& page, const Results& metrics) {
  if (!metrics["published"]) return;
  page.heading(2, "The published values");
  if (metrics["published.values"].items().empty()) {
    return page.paragraph(metrics["published.source"].text() + " gives no number for this result.");
  }
  page.table(published_table(metrics), 4);
  page.paragraph(
      fmt::format("Published in {}. {}", metrics["published.source"].text(),
                  metrics["simulated"].flag()
                      ? "Simulated data can neither confirm nor contradict them, so only the "
                        "direction of each effect is compared."
                      : "Ours are from the dataset " + in_quotes(metrics["dataset"].text()) + "."));
}

void add_methods(Page& page, const ReportInput& input) {
  // A longer configuration would swamp the page, and config.yaml holds it anyway.
  constexpr std::size_t kMaxListingBytes = 200'000;
  page.heading(2, "How this was run");
  const Provenance run = read_provenance(input.folder).value_or(Provenance());
  const std::size_t seeds = input.experiment.seeds.size();
  page.paragraph(fmt::format(
      "Dataset {} in epochs of {} s, {}, dormouse {} (commit {}). To repeat it, run the "
      "config.yaml beside this report with dormouse run. Each figure is in {}/ as SVG, with its "
      "data as CSV.",
      in_quotes(input.metrics["dataset"].text()), input.metrics["epoch_seconds"].number(),
      seeds > 1 ? fmt::format("{} seeds", seeds) : fmt::format("seed {}", run.seed), run.version,
      run.commit, kFiguresFolder));
  page.begin_details("Training, validation, calibration and test sets");
  page.table(sets_table(input.metrics["folds"]), 3);
  page.end_details();
  const std::string configuration = to_text(input.experiment.resolved);
  if (configuration.size() > kMaxListingBytes) return;
  page.begin_details("Configuration");
  page.listing(configuration);
  page.end_details();
}

}  // namespace

void write_report(const Experiment& experiment, const Path& folder) {
  const Results metrics(folder);
  const ReportInput input{experiment, folder, metrics, Standings(metrics)};
  const StudyReport& study =
      *std::ranges::find(kReports, experiment.study_kind, &StudyReport::study);
  const bool simulated = metrics["simulated"].flag();
  Page page(metrics["name"].text(),
            simulated ? "Simulated data" : "Dataset: " + metrics["dataset"].text());
  const bool has_results = !input.standings.models().empty() || metrics["raters"];
  const Opening opening =
      has_results ? study.opening(input) : Opening{"No model finished all of its tasks."};
  // Its draws are no animals, and its question is not which model agrees best.
  const bool is_ranked = experiment.study_kind != "two-subject";
  const std::string verdict = is_ranked ? input.standings.verdict() : "";
  page.finding(opening.finding + (verdict.empty() ? "" : " ") + verdict);
  if (simulated) page.banner("Simulated data. These results are no evidence about real animals.");
  if (has_results) page.figures({{"finding", opening.figure}}, opening.caption);
  add_failures(page, metrics);
  add_warnings(page, metrics);
  add_published(page, metrics);
  if (is_ranked) add_ranking_section(page, input);
  add_sweeps_section(page, input, opening.shows_sweep);
  if (has_results) study.add_details(page, input);
  add_methods(page, input);
  for (const auto& [name, content] : page.files()) write_file(folder / name, content);
}

}  // namespace dormouse
