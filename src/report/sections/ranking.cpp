// Which model is best: the ranking, the paired tests behind it, and the words for a paper.
#include <algorithm>

#include "analysis/paired_comparison.h"
#include "core/format.h"
#include "core/text.h"
#include "report/sections/sections.h"
#include "report/tables.h"

namespace dormouse {
namespace {

std::string range_text(const FigureStyle& figure, const Results& low, const Results& high) {
  return low ? figure.difference_text(low.number()) + " to " + figure.difference_text(high.number())
             : "n/a";
}

bool may_be_best(const Results& entry) { return entry["tied_with_best"].flag(); }

TextTable ranking_table(const ReportInput& input) {
  const Standings& standings = input.standings;
  const FigureStyle& figure = standings.figure();
  TextTable table = {{"Model", "Verdict", figure.title(),
                      "From the first" + std::string(figure.scale() > 1 ? " (points)" : ""),
                      "95% interval", "p (Holm)", "Coverage"}};
  for (const Results& entry : input.metrics["ranking"].items()) {
    if (table.size() > kMaxShownRows) break;
    const Results model = input.metrics["models"][entry["model"].text()];
    std::string verdict = may_be_best(entry) ? "may be the best" : "worse";
    if (table.size() == 1 && std::ranges::count_if(standings.ranked(), may_be_best) == 1)
      verdict = "the best";
    if (standings.has_too_few_animals()) verdict = "too few animals";
    if (entry["unranked"]) verdict = "not ranked: " + entry["unranked"].text();
    const bool is_behind = static_cast<bool>(entry["difference"]);
    table.push_back(
        {marked_name(model), verdict, entry["value"] ? figure.mean_text(entry) : "",
         is_behind ? figure.difference_text(entry["difference.mean"].number()) : "",
         is_behind ? range_text(figure, entry["difference.low"], entry["difference.high"]) : "",
         is_behind ? p_text(entry["p_holm"].number()) : "",
         percent_text(model["coverage"].number())});
  }
  return table;
}

Svg differences_figure(const Standings& standings) {
  const FigureStyle& figure = standings.figure();
  const double scale = figure.scale();
  const Results& first = standings.ranked().front();
  DotChart chart{"Difference from " + in_quotes(first["model"].text()),
                 figure.title() + (scale > 1 ? " (points)" : "")};
  chart.marked = 0;
  for (const Results& entry : std::span(standings.ranked()).subspan(1)) {
    if (chart.rows.size() == kMaxShownRows) break;
    chart.rows.push_back({entry["model"].text(),
                          {{scale * entry["difference.mean"].number(),
                            LineChart::Limits{scale * entry["difference.low"].number(),
                                              scale * entry["difference.high"].number()},
                            subject_values(entry["difference"], scale)}},
                          may_be_best(entry) ? "" : "worse"});
  }
  return draw(chart);
}

std::string methods_text(const ReportInput& input) {
  const Standings& standings = input.standings;
  const auto seeds = std::ssize(input.experiment.seeds);
  const auto balances = std::ssize(standings.models().front()["balances"].items());
  std::string text = fmt::format(
      "We compared {} scorers on {}{}. The animal was the unit of analysis",
      standings.ranked().size(),
      counted(standings.animals(),
              input.metrics["simulated"].flag() ? "simulated test animal" : "test animal"),
      balances > 0 ? fmt::format(", whose recordings were shortened to {} of stages",
                                 counted(balances, "balance"))
                   : "");
  if (seeds > 1)
    text += fmt::format(", and the figures of {} seeds were averaged within it", seeds);
  return text +
         fmt::format(
             ". {} was compared for each pair of scorers, on the epochs that both had scored, by a "
             "two-sided {} "
             "with Holm correction over all pairs. Intervals are 95% t intervals over animals. {}",
             standings.figure().title(),
             standings.has_too_few_animals() ? "exact Wilcoxon signed-rank test" : "paired t test",
             standings.verdict());
}

void add_unseen_training(Page& page, const Standings& standings) {
  std::vector<std::string> unseen;
  for (const Results& model : standings.leading(kMaxShownRows)) {
    if (marked_name(model) != model.name()) unseen.push_back(in_quotes(model.name()));
  }
  if (unseen.empty()) return;
  page.banner(fmt::format(
      "† The training of {} could not be seen here. Any that learnt from the test animals or their "
      "labels looks better than it is.",
      join(unseen)));
}

}  // namespace

TextTable comparisons_table(const std::vector<Results>& comparisons, const FigureStyle& figure) {
  TextTable table = {{"First", "Second", "Animals", "Epochs",
                      "First − second" + std::string(figure.scale() > 1 ? " (points)" : ""),
                      "95% interval", "p (t)", "p (Wilcoxon)", "p (Holm)"}};
  for (const Results& pair : comparisons) {
    const Results test = pair["figures"][figure.field()];
    if (!test) continue;
    table.push_back({pair["first"].text(), pair["second"].text(), count_text(test["pairs"].count()),
                     count_text(pair["epochs"].count()),
                     figure.difference_text(test["difference.mean"].number()),
                     range_text(figure, test["low"], test["high"]),
                     p_text(test["t_test.p"].number()), p_text(test["wilcoxon.p"].number()),
                     p_text(test["p_holm"].number())});
  }
  return table;
}

void add_ranking_section(Page& page, const ReportInput& input) {
  const Standings& standings = input.standings;
  add_unseen_training(page, standings);
  std::vector<Results> pairs = input.metrics["comparisons"].items();
  std::erase_if(pairs, [&](const Results& pair) {
    const auto is_shown = [&](const std::string& name) {
      return name == "second scorer" ||
             std::ranges::count(standings.models(), name, &Results::name) > 0;
    };
    return pair["pairs"].count() < 2 || !is_shown(pair["first"].text()) ||
           !is_shown(pair["second"].text());
  });
  if (input.metrics["ranking"].items().size() > 1) {
    page.heading(2, "Which model is best?");
    page.table(ranking_table(input), 2);
    const std::string shared = standings.shared_epochs();
    page.paragraph(fmt::format(
        "Figures are means over animals with 95% intervals, on {}. A difference is on the epochs "
        "that both "
        "scored. Coverage is the share of the labelled test epochs that a model scored. A model is "
        "worse if another beats it after correcting for every pair, since the data picked the "
        "first.",
        shared.empty() ? "the epochs that all the ranked models scored" : shared));
  }
  if (standings.ranked().size() > 1) {
    page.figures({{"differences", differences_figure(standings)}},
                 "Mean differences with 95% intervals, which are not corrected. Each pale dot is "
                 "an animal.");
    page.heading(3, "For a paper");
    page.paragraph(methods_text(input));
  }
  if (pairs.empty()) return;
  page.begin_details("Paired tests of every figure");
  page.paragraph(fmt::format(
      "Each pair of scorers is compared over animals, on the epochs that both scored. Holm's "
      "correction "
      "is of the t test, or with fewer than {} animals of the exact Wilcoxon test. Each figure is "
      "corrected by itself, and so are the tests against a second scorer.",
      kMinAnimalsToTell));
  for (const Results& figure : pairs.front()["figures"].items()) {
    const FigureStyle style(figure.name());
    page.heading(3, style.title());
    page.table(comparisons_table(pairs, style), 2);
  }
  page.end_details();
}

}  // namespace dormouse
