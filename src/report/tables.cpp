#include "report/tables.h"

#include <algorithm>
#include <cmath>

#include "core/format.h"
#include "core/text.h"
#include "report/standings.h"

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

std::string short_text(double value) {
  if (!std::isfinite(value)) return "n/a";
  return std::abs(value) >= 1000 ? fmt::format("{:.0f}", value) : fmt::format("{:.3g}", value);
}

std::string counted(Index count, const std::string& noun) {
  return fmt::format("{} {}{}", count_text(count), noun, count == 1 ? "" : "s");
}

std::string p_text(double p) { return p < 0.001 ? "< 0.001" : decimal_text(p); }

std::string in_quotes(const std::string& name) { return "“" + name + "”"; }

TextTable scores_table(const std::string& kind, const std::vector<Results>& scores) {
  const auto any = [&](const char* field) {
    return std::ranges::any_of(scores, [&](const Results& one) { return one[field].number() > 0; });
  };
  TextTable table = {{kind}};
  for (const Results& one : scores) table.push_back({marked_name(one)});
  const auto column = [&](const char* title, const char* field, const auto& text) {
    table.front().emplace_back(title);
    for (std::size_t i = 0; i < scores.size(); ++i) table[i + 1].push_back(text(scores[i][field]));
  };
  const auto percent = [](const Results& value) { return percent_text(value.number()); };
  const auto decimal = [](const Results& value) { return decimal_text(value.number()); };
  const auto whole = [](const Results& value) { return count_text(value.count()); };
  column("Accuracy", "accuracy", percent);
  column("Kappa", "kappa", decimal);
  column("Macro F1", "macro_f1", decimal);
  column("L1 bias", "l1_bias", decimal);
  if (any("ece")) column("ECE", "ece", decimal);
  if (any("epochs")) column("Epochs", "epochs", whole);
  if (any("unscored_epochs")) column("Unscored", "unscored_epochs", whole);
  return table;
}

TextTable classes_table(const Results& scores) {
  TextTable table = {{"Stage", "Precision", "Recall", "Specificity", "F1", "True share",
                      "Predicted share", "Epochs"}};
  for (const Results& one : scores["classes"].items()) {
    const auto percent = [&](const char* field) { return percent_text(one[field].number()); };
    table.push_back({one.name(), percent("precision"), percent("recall"), percent("specificity"),
                     decimal_text(one["f1"].number()), percent("true_fraction"),
                     percent("predicted_fraction"), count_text(one["epochs"].count())});
  }
  return table;
}

TextTable sets_table(const Results& folds) {
  TextTable table = {{"Fold", "Set", "Recordings", "Labelled epochs"}};
  for (const Results& fold : folds.items()) {
    for (const Results& set : fold.items()) {
      std::vector<std::string> ids;
      Index epochs = 0;
      for (const Results& recording : set.items()) {
        ids.push_back(recording.name());
        epochs += recording.count();
      }
      table.push_back(
          {fold.name(), set.name(), ids.empty() ? "none" : join(ids), count_text(epochs)});
    }
  }
  return table;
}

TextTable means_table(const std::string& kind, const std::vector<Results>& scorers) {
  TextTable table = {{kind}};
  for (const Results& scorer : scorers) table.push_back({marked_name(scorer)});
  for (const char* field : {"accuracy", "kappa", "macro_f1", "l1_bias"}) {
    const FigureStyle figure(field);
    table.front().push_back(figure.title());
    for (std::size_t i = 0; i < scorers.size(); ++i) {
      table[i + 1].push_back(figure.mean_text(scorers[i]["means"][field]));
    }
  }
  return table;
}

TextTable published_table(const Results& metrics) {
  const bool simulated = metrics["simulated"].flag();
  TextTable table = {{"Result", "Published", "The paper's effect",
                      simulated ? "Shows in simulation" : "Shows here"}};
  if (!simulated) table.front().emplace_back("Ours");
  for (const Results& value : metrics["published.values"].items()) {
    const Results effect = value["effect"];
    std::string shows = !effect["shows"] ? "" : effect["shows"].flag() ? "yes" : "no";
    if (const Index seeds = effect["seeds_showing"].count();
        seeds > 0 && seeds < effect["seeds"].count()) {
      shows = fmt::format("under {} of {} seeds", seeds, effect["seeds"].count());
    }
    table.push_back({value["what"].text(),
                     value["published"] ? fmt::format("{}", value["published"].number()) : "",
                     effect["claim"].text(), shows});
    if (!simulated) table.back().push_back(short_text(value["obtained"].number()));
  }
  return table;
}

}  // namespace dormouse
