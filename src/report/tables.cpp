#include "report/tables.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/text.h"

namespace dormouse {

std::string percent_text(std::optional<double> fraction) {
  return fraction && std::isfinite(*fraction) ? fmt::format("{:.1f}%", 100 * *fraction) : "n/a";
}

std::string decimal_text(std::optional<double> value) {
  return value && std::isfinite(*value) ? fmt::format("{:.3f}", *value) : "n/a";
}

std::string count_text(Index count) {
  std::string text = std::to_string(count);
  for (Index at = std::ssize(text) - 3; at > 0; at -= 3) text.insert(at, ",");
  return text;
}

TextTable scores_table(const std::string& kind, const std::vector<Scores>& scores) {
  const bool any_unscored = std::ranges::any_of(scores, &Scores::unscored_epochs);
  TextTable table = {{kind, "Accuracy", "Kappa", "Macro F1", "L1 bias", "ECE", "Epochs"}};
  if (any_unscored) table.back().emplace_back("Unscored");
  for (const Scores& one : scores) {
    table.push_back({one.name, percent_text(one.accuracy), decimal_text(one.kappa),
                     decimal_text(one.macro_f1), decimal_text(one.l1_bias), decimal_text(one.ece),
                     count_text(one.epochs)});
    if (any_unscored) table.back().push_back(count_text(one.unscored_epochs));
  }
  return table;
}

TextTable models_table(const Results& results) {
  std::vector<Scores> pooled;
  pooled.reserve(results.models.size());
  for (const ModelResults& model : results.models) pooled.push_back(model.pooled);
  return scores_table("Model", pooled);
}

TextTable classes_table(const Confusion& confusion) {
  TextTable table = {{"Stage", "Precision", "Recall", "Specificity", "F1", "True share",
                      "Predicted share", "Epochs"}};
  for (const ClassMetrics& one : metrics_of(confusion).classes) {
    table.push_back({one.stage.name(), percent_text(one.precision), percent_text(one.recall),
                     percent_text(one.specificity), decimal_text(one.f1),
                     percent_text(one.true_fraction), percent_text(one.predicted_fraction),
                     count_text(one.epochs)});
  }
  return table;
}

TextTable sets_table(const std::vector<FoldSets>& folds) {
  TextTable table = {{"Fold", "Set", "Recordings", "Labelled epochs"}};
  for (const FoldSets& fold : folds) {
    for (const FoldSets::Set& set : fold.sets) {
      table.push_back({fold.name, set.name, set.recordings.empty() ? "none" : join(set.recordings),
                       count_text(std::reduce(set.epochs.begin(), set.epochs.end()))});
    }
  }
  return table;
}

std::string aligned_text(const TextTable& table) {
  std::vector<std::size_t> widths(table.front().size());
  for (const auto& row : table) {
    for (std::size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], row[c].size());
  }
  std::string text;
  for (const auto& row : table) {
    text += fmt::format("{:<{}}", row[0], widths[0]);
    for (std::size_t c = 1; c < row.size(); ++c) text += fmt::format("  {:>{}}", row[c], widths[c]);
    text += '\n';
  }
  return text;
}

}  // namespace dormouse
