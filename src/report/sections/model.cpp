#include <algorithm>
#include <cmath>

#include "core/format.h"
#include "report/drawing/charts.h"
#include "report/drawing/colours.h"
#include "report/sections/sections.h"
#include "report/tables.h"

namespace dormouse {
namespace {

enum class Shown { Counts, RowShares, ColumnShares };

/// Draws a matrix of counts or shares. Counts are shaded by their share of the row, so that a rare
/// stage shows too.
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
      const bool as_count = shown == Shown::Counts;
      map.cells.push_back({share.value_or(0), as_count ? count_text(count) : percent_text(share),
                           as_count ? static_cast<double>(count) : share.value_or(std::nan(""))});
    }
  }
  return draw(map);
}

void add_matrices(Page& page, const Results& model) {
  const Stages stages = model["stages"].stages();
  const auto figure = [&](const std::string& kind, const char* field, Shown shown, HeatMap map) {
    return Figure{kind + "-" + model.name(),
                  matrix_figure(model[field].counts(stages), shown, std::move(map))};
  };
  const auto confusion = [&](const std::string& kind, Shown shown, const std::string& title) {
    return figure("confusion-" + kind, "confusion", shown,
                  {title, "True stage", "Predicted stage"});
  };
  page.figures({confusion("counts", Shown::Counts, "Confusion: epochs"),
                confusion("recall", Shown::RowShares, "Share of the true stage"),
                confusion("precision", Shown::ColumnShares, "Share of the predicted stage")},
               "The diagonal of the second matrix is recall, and that of the third is precision.");
  page.figures(
      {figure("transitions-true", "transitions.true", Shown::Counts,
              {"True transitions", "From stage", "To stage"}),
       figure("transitions-predicted", "transitions.predicted", Shown::Counts,
              {"Predicted transitions", "From stage", "To stage"})},
      "Counts of steps from one test epoch to the next, shaded by their share of the row.");
}

void add_roc(Page& page, const Results& model) {
  LineChart whole{"ROC curves", "False positive rate (%)", "True positive rate (%)"};
  whole.x_limits = whole.y_limits = {0, 100};
  whole.plot_height = 220;
  for (const Results& stage : model["roc"].items()) {
    auto& series = whole.series.emplace_back(
        LineChart::Series{fmt::format("{} (area {:.4f})", stage.name(), stage["area"].number()),
                          stage_colour(Stage(stage.name()))});
    const auto hits = stage["true_positive_rate"].items();
    for (const Results& rate : stage["false_positive_rate"].items()) {
      series.points.push_back({100 * rate.number(), 100 * hits.at(series.points.size()).number()});
    }
  }
  if (whole.series.empty()) return;
  LineChart corner = whole;
  corner.title = "Their top left corner";
  corner.x_limits = {0, 10};
  corner.y_limits = {80, 100};
  page.figures({{"roc-" + model.name(), draw(whole)}, {"roc-corner-" + model.name(), draw(corner)}},
               "Each stage against the others, from the probabilities before any smoothing.");
}

}  // namespace

void add_training(Page& page, const std::string& model, const Results& fold) {
  const Results history = fold["training"];
  const auto chart = [&](const std::string& title, const std::string& y_label, bool from_zero) {
    return LineChart{title, "Pass", y_label, {}, true, from_zero, history["kept_pass"].number()};
  };
  const auto series = [&](const std::string& name, const std::string& colour,
                          const std::string& field) {
    LineChart::Series line{name, colour};
    for (const Results& pass : history["passes"].items()) {
      line.points.push_back({pass["pass"].number(), pass[field].number()});
    }
    return line;
  };
  const bool validated = std::ranges::any_of(
      history["passes"].items(), [](const Results& pass) { return bool(pass["validation_loss"]); });
  LineChart loss = chart("Loss", "Mean loss", true);
  loss.series = {series("Training", "#888888", "training_loss")};
  if (validated) loss.series.push_back(series("Validation", kInk, "validation_loss"));
  LineChart rate = chart("Learning rate", "Learning rate", true);
  rate.series = {series("", kInk, "learning_rate")};
  const auto f1_chart = [&](const std::string& title, const std::string& prefix) {
    LineChart f1 = chart(title, "F1", false);
    for (const Stage& stage : fold["stages"].stages()) {
      f1.series.push_back(
          series(stage.name(), stage_colour(stage), prefix + "class_f1." + stage.name()));
    }
    f1.series.push_back(series("Macro", kInk, prefix + "macro_f1"));
    f1.series.back().dashed = true;
    return draw(f1);
  };

  const std::string suffix = model + "-" + fold.name();
  std::vector<Figure> figures = {{"loss-" + suffix, draw(loss)},
                                 {"learning-rate-" + suffix, draw(rate)}};
  const std::vector<Results> passes = history["passes"].items();
  if (!passes.empty() && passes.front()["training_macro_f1"]) {
    figures.push_back({"training-f1-" + suffix, f1_chart("Training F1", "training_")});
  }
  if (validated) figures.push_back({"f1-" + suffix, f1_chart("Validation F1", "")});
  page.figures(figures, fmt::format("Why training stopped: {}. The model has the weights of pass "
                                    "{}, at the dashed line.{}",
                                    history["stop_reason"].text(), history["kept_pass"].count(),
                                    validated ? "" : " There was no validation set."));
}

Svg confusion_figure(const Results& scores, const std::string& title) {
  return matrix_figure(scores["confusion"].counts(scores["stages"].stages()), Shown::Counts,
                       {title, "True stage", "Predicted stage"});
}

void add_model_section(Page& page, const Results& model) {
  constexpr std::size_t kMaxHistories = 20;
  page.table(classes_table(model));
  page.table(scores_table("Animal", model["subjects"].items()));
  if (model["seeds"]) page.table(scores_table("Seed", model["seeds"].items()));
  const std::vector<Results> folds = model["folds"].items();
  if (folds.size() > 1) {
    page.begin_details("By fold");
    page.table(scores_table("Fold", folds));
    page.end_details();
  }
  add_matrices(page, model);
  add_roc(page, model);
  for (std::size_t f = 0; f < std::min(folds.size(), kMaxHistories); ++f) {
    if (!folds[f]["training"]) continue;
    if (f > 0) page.begin_details("Training, fold " + folds[f].name());
    add_training(page, model.name(), folds[f]);
    if (f > 0) page.end_details();
  }
}

}  // namespace dormouse
