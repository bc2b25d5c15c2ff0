#include "report/training_report.h"

#include "core/format.h"
#include "core/text.h"
#include "report/sections/sections.h"
#include "report/tables.h"
#include "studies/results/result_names.h"

namespace dormouse {
namespace {

/// Tabulates entrants or animals, with the F1 of each stage.
TextTable agreements_table(const std::string& kind, const std::vector<Results>& rows) {
  TextTable table = {{kind, "Accuracy", "Kappa"}};
  for (const Results& stage : rows.front()["classes"].items())
    table.front().push_back("F1 " + stage.name());
  for (const Results& one : rows) {
    table.push_back({one["name"].text(), percent_text(one["accuracy"].number()),
                     decimal_text(one["kappa"].number())});
    for (const Results& stage : one["classes"].items())
      table.back().push_back(decimal_text(stage["f1"].number()));
  }
  return table;
}

TextTable entrants_table(const Results& verdict) {
  std::vector<Results> rows = verdict["candidates"].items();
  const bool was_chosen = !rows.empty();
  if (!was_chosen) rows.push_back(verdict["model"]);
  if (verdict["general"]) rows.push_back(verdict["general"]);
  TextTable table = agreements_table("Model", rows);
  for (std::vector<std::string>& row : table) {
    if (was_chosen && row.front() == verdict["model.name"].text()) row.front() += " (chosen)";
  }
  return table;
}

std::string tested_on(const Results& verdict) {
  return fmt::format("Tested on {} of {}{}",
                     counted(verdict["model.epochs"].count(),
                             verdict["simulated"].flag() ? "simulated epoch" : "epoch"),
                     verdict["held_out"].text(),
                     verdict["of_other_animals"].flag() ? "" : ". A new animal will agree less");
}

std::string calibration_remark(const Results& verdict) {
  return verdict["model.needs_calibration"].flag()
             ? "It needs a few labelled minutes of each new animal, and was given ten."
             : "It needs no labels of a new animal.";
}

void add_verdict(Page& page, const Results& verdict) {
  const Results general = verdict["general"];
  page.finding(fmt::format(
      "{} agrees with {} of the held-out labels{}. {}", in_quotes(verdict["model.name"].text()),
      percent_text(verdict["model.accuracy"].number()),
      general ? ", and the built-in model with " + percent_text(general["accuracy"].number()) : "",
      calibration_remark(verdict)));
  if (verdict["simulated"].flag())
    page.banner("Simulated data. These results are no evidence about real animals.");
  page.paragraph(tested_on(verdict) + ".");
  page.table(entrants_table(verdict));
  page.heading(2, "What would help most");
  for (const Results& advice : verdict["advice"].items()) page.paragraph(advice.text());
  page.heading(2, "Where it errs");
  std::vector<Figure> matrices = {{"confusion", confusion_figure(verdict["model"], "This model")}};
  if (general)
    matrices.push_back({"confusion-general", confusion_figure(general, "general, untrained")});
  page.figures(matrices, "Held-out epochs, shaded by their share of the true stage.");
  page.table(agreements_table("Animal", verdict["animals"].items()));
}

}  // namespace

std::string verdict_text(const Results& verdict) {
  std::string text =
      fmt::format("{}:\n\n{}\n{}\nWhat would help most:\n", tested_on(verdict),
                  format_table(entrants_table(verdict)), calibration_remark(verdict));
  for (const Results& advice : verdict["advice"].items()) text += "- " + advice.text() + "\n";
  return text;
}

std::string training_page(const std::string& title, const Results& facts,
                          const std::string& description) {
  Page page(title,
            facts["simulated"].flag() ? "Simulated data" : "Dataset: " + facts["dataset"].text());
  for (const Results& warning : facts["warnings"].items()) {
    page.banner(fmt::format("Warning: {} [{}]", warning["message"].text(), warning["code"].text()));
  }
  if (facts["verdict"]) {
    add_verdict(page, facts["verdict"]);
  } else {
    page.finding("This model could not be tested on held-out labels.");
  }
  if (facts["training"]) {
    page.heading(2, "Training");
    add_training(page, "model", facts);
  }
  page.begin_details("What it learnt from, and its settings");
  TextTable learnt = {{"Recording", "Animal", "Checksum"}};
  for (const Results& one : facts["learnt_from"].items()) {
    learnt.push_back({one["recording"].text(), one["subject"].text(), one["checksum"].text()});
  }
  page.table(learnt, 3);
  page.listing(description);
  page.end_details();
  return page.files().at(kReportFile);
}

}  // namespace dormouse
