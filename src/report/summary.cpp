// The main figures of a results folder, for the terminal.
#include <algorithm>

#include "core/format.h"
#include "core/text.h"
#include "report/report.h"
#include "report/sections/sections.h"
#include "report/tables.h"

namespace dormouse {
namespace {

TextTable headlines_table(const std::string& kind, const std::vector<Results>& scorers,
                          const FigureStyle& main) {
  const std::vector<FigureStyle> figures = {FigureStyle("accuracy"), FigureStyle("kappa"),
                                            FigureStyle("macro_f1"), FigureStyle("l1_bias")};
  const bool has_coverage = static_cast<bool>(scorers.front()["coverage"]);
  TextTable table = {{kind}};
  for (const FigureStyle& figure : figures) table.front().push_back(figure.title());
  table.front().insert(
      table.front().end(),
      {main.title() + ": 95% interval", scorers.front()["balances"] ? "Over balances" : "Pooled"});
  if (has_coverage) table.front().emplace_back("Coverage");
  for (const Results& scorer : scorers) {
    std::vector<std::string>& row = table.emplace_back(1, marked_name(scorer));
    const Results means = scorer["means"];
    for (const FigureStyle& figure : figures)
      row.push_back(figure.text(means[figure.field()]["mean"].number()));
    row.insert(row.end(),
               {main.interval_text(means[main.field()]), main.text(scorer[main.field()].number())});
    if (has_coverage) row.push_back(percent_text(scorer["coverage"].number()));
  }
  return table;
}

std::string models_text(const Results& metrics) {
  const Standings standings(metrics);
  const std::size_t all = standings.models().size();
  if (all == 0) return "";
  const std::vector<Results> models =
      all > kMaxShownRows ? standings.leading(kMaxShownRows) : standings.models();
  if (!models.front()["means"])
    return format_table(scores_table("Model", models));  // An older run.
  std::string text = format_table(headlines_table("Model", models, standings.figure()));
  text += "The figures are means over animals, each on the epochs that the model scored.\n";
  if (all > kMaxShownRows) text += fmt::format("These are the best of {} models.\n", all);
  if (std::ranges::any_of(models,
                          [](const Results& one) { return marked_name(one) != one.name(); })) {
    text += "† Its training could not be seen.\n";
  }
  for (const Results& sweep : metrics["sweeps"].items()) {
    text += fmt::format("{} is the best of {} on the validation set of each fold.\n",
                        in_quotes(sweep.name()),
                        counted(std::ssize(sweep["candidates"].items()), "setting"));
  }
  const std::string verdict = metrics["study"].text() == "two-subject" ? "" : standings.verdict();
  return text + (verdict.empty() ? "" : verdict + "\n");
}

}  // namespace

std::string summary_text(const Path& folder) {
  const Results metrics(folder);
  std::string text = models_text(metrics);
  if (const std::vector<Results> people = metrics["raters.people"].items(); !people.empty()) {
    text += (text.empty() ? "" : "\n") +
            format_table(headlines_table("Against the others", people, FigureStyle("accuracy")));
  }
  if (!metrics["published.values"].items().empty())
    text += "\n" + format_table(published_table(metrics));
  return text + (metrics["simulated"].flag() ? "The data are simulated.\n" : "");
}

}  // namespace dormouse
