#include <fmt/core.h>

#include <algorithm>

#include "report/charts.h"
#include "report/colours.h"
#include "report/sections.h"
#include "report/tables.h"

namespace dormouse {
namespace {

enum class Shown { Counts, RowShares, ColumnShares };

/// Counts are shaded by their share of the row, so that a rare stage shows too.
Svg matrix_figure(const Confusion& counts, Shown shown, HeatMap map) {
  map.names = names_of(counts.stages);
  for (Index row = 0; row < counts.size(); ++row) {
    for (Index column = 0; column < counts.size(); ++column) {
      Index total = 0;
      for (Index i = 0; i < counts.size(); ++i) {
        total += shown == Shown::ColumnShares ? counts.at(i, column) : counts.at(row, i);
      }
      const Index count = counts.at(row, column);
      std::optional<double> share;
      if (total > 0) share = static_cast<double>(count) / static_cast<double>(total);
      map.cells.push_back(
          {share.value_or(0), shown == Shown::Counts ? count_text(count) : percent_text(share)});
    }
  }
  return draw(map);
}

void add_matrices(Page& page, const ModelResults& model) {
  const std::string& name = model.pooled.name;
  const auto confusion = [&](const std::string& kind, Shown shown, const std::string& title) {
    return Figure{
        fmt::format("confusion-{}-{}", kind, name),
        matrix_figure(model.pooled.confusion, shown, {title, "True stage", "Predicted stage"})};
  };
  page.heading(3, "Confusion");
  page.figures({confusion("counts", Shown::Counts, "Epochs"),
                confusion("recall", Shown::RowShares, "Share of the true stage"),
                confusion("precision", Shown::ColumnShares, "Share of the predicted stage")},
               "The diagonal of the second matrix is recall, and that of the third is precision.");

  const auto transitions = [&](const std::string& kind, const Confusion& counts,
                               const std::string& title) {
    return Figure{fmt::format("transitions-{}-{}", kind, name),
                  matrix_figure(counts, Shown::Counts, {title, "From stage", "To stage"})};
  };
  page.heading(3, "Transitions");
  page.figures(
      {transitions("true", model.true_transitions, "True transitions"),
       transitions("predicted", model.predicted_transitions, "Predicted transitions")},
      "Counts of steps from one test epoch to the next, shaded by their share of the row.");
}

void add_training(Page& page, const std::string& model, const Scores& fold) {
  const TrainingHistory& history = *fold.training;
  const auto chart = [&](const std::string& title, const std::string& y_label, bool from_zero) {
    return LineChart{title, "Pass", y_label, {}, true, from_zero, history.kept_pass};
  };
  LineChart loss = chart("Loss", "Mean loss", true);
  LineChart rate = chart("Learning rate", "Learning rate", true);
  LineChart f1 = chart("Validation F1", "F1", false);
  loss.series = {{"Training", "#888888"}, {"Validation", kInk}};
  rate.series = {{"", kInk}};
  for (const Stage& stage : fold.confusion.stages) {
    f1.series.push_back({stage.name(), stage_colour(stage)});
  }
  f1.series.push_back({.name = "Macro", .colour = kInk, .dashed = true});
  for (const PassRecord& record : history.passes) {
    const auto pass = static_cast<double>(record.pass);
    loss.series[0].points.push_back({pass, record.training_loss});
    rate.series[0].points.push_back({pass, record.learning_rate});
    if (!record.validated) continue;
    loss.series[1].points.push_back({pass, record.validation_loss});
    for (std::size_t c = 0; c < record.class_f1.size(); ++c) {
      f1.series[c].points.push_back({pass, record.class_f1[c]});
    }
    f1.series.back().points.push_back({pass, record.macro_f1});
  }

  const bool validated = std::ranges::any_of(history.passes, &PassRecord::validated);
  if (!validated) loss.series.pop_back();
  const std::string suffix = model + "-" + fold.name;
  std::vector<Figure> figures = {{"loss-" + suffix, draw(loss)},
                                 {"learning-rate-" + suffix, draw(rate)}};
  if (validated) figures.push_back({"f1-" + suffix, draw(f1)});
  page.figures(figures, fmt::format("Why training stopped: {}. The model has the weights of pass "
                                    "{}, at the dashed line.{}",
                                    history.stop_reason, history.kept_pass,
                                    validated ? "" : " There was no validation set."));
}

}  // namespace

void add_model_section(Page& page, const ModelResults& model) {
  page.heading(2, "Model: " + model.pooled.name);
  page.table(classes_table(model.pooled.confusion));
  page.table(scores_table("Subject", model.subjects));
  const bool several_folds = model.folds.size() > 1;
  if (several_folds) {
    page.begin_details("By fold");
    page.table(scores_table("Fold", model.folds));
    page.end_details();
  }
  add_matrices(page, model);
  for (const Scores& fold : model.folds) {
    if (!fold.training) continue;
    const std::string title = several_folds ? "Training, fold " + fold.name : "Training";
    const bool first = &fold == &model.folds.front();
    first ? page.heading(3, title) : page.begin_details(title);
    add_training(page, model.pooled.name, fold);
    if (!first) page.end_details();
  }
}

}  // namespace dormouse
