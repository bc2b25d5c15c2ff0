#include <algorithm>

#include "core/format.h"
#include "report/sections/sections.h"
#include "report/tables.h"
#include "studies/results/result_names.h"

namespace dormouse {
namespace {

double accuracy_of(const Results& rater) { return rater["means.accuracy.mean"].number(); }

void add_consensus(Page& page, const Results& consensus) {
  page.heading(2, "The consensus");
  TextTable table = {{"Recording", "All agree", "A majority", "No consensus"}};
  for (const Results& recording : consensus.items()) {
    double all = 0;
    for (const Results& count : recording.items()) all += count.number();
    table.push_back({recording.name()});
    for (const Results& count : recording.items())
      table.back().push_back(percent_text(count.number() / all));
  }
  page.table(table);
  page.paragraph(
      fmt::format("An epoch's consensus is the stage that more people chose than any other, if two "
                  "or more chose "
                  "it. The folder {}/ has it as labels.",
                  kConsensusFolder));
}

}  // namespace

Opening raters_opening(const ReportInput& input) {
  const std::vector<Results> people = input.metrics["raters.people"].items();
  BarChart chart{"Disagreement with the consensus of the other people", "Epochs (%)"};
  chart.plot_width = 480;
  for (const Results& person : people)
    chart.bars.push_back(disagreement_bar(person.name(), person["means.accuracy"]));
  const auto [lowest, highest] = std::ranges::minmax(people, {}, accuracy_of);
  std::string text = fmt::format(
      "Each of {} people agrees with the consensus of the others on {} to {} of epochs, as a mean "
      "over {}",
      people.size(), percent_text(accuracy_of(lowest)), percent_text(accuracy_of(highest)),
      counted(std::ssize(highest["means.accuracy.subjects"].items()), "animal"));
  for (const Results& model : input.standings.leading(kMaxShownRows)) {
    const Results accuracy = input.metrics["raters.models"][model.name()]["means.accuracy"];
    if (chart.bars.size() == people.size()) {
      text += fmt::format("; in their place, {} agrees on {}", in_quotes(model.name()),
                          FigureStyle("accuracy").mean_text(accuracy, "95% interval "));
    }
    chart.bars.push_back(disagreement_bar(marked_name(model) + " (model)", accuracy));
  }
  return {text + ".", draw(chart),
          "Means over animals with 95% intervals, and each dot is an animal. A model takes each "
          "person's place in turn. Epochs on which the others have no consensus are left out, and "
          "those are the hard ones, so these figures are kinder than those of pairs."};
}

void add_raters_details(Page& page, const ReportInput& input) {
  const Results raters = input.metrics["raters"];
  page.heading(2, "Each person against the consensus of the others");
  TextTable people = means_table("Person", raters["people"].items());
  people.front().emplace_back("Judged");
  for (std::size_t row = 1; row < people.size(); ++row) {
    people[row].push_back(
        percent_text(raters["people"][people[row].front()]["share_with_consensus"].number()));
  }
  page.table(people);
  page.paragraph(
      "Judged is the share of the person's epochs on which the others have a consensus.");
  page.heading(2, "Each pair of people");
  page.table(means_table("Pair", raters["pairs"].items()));
  if (const std::vector<Results> pairs = raters["comparisons"].items(); !pairs.empty()) {
    page.heading(2, "Each model in each person's place");
    page.table(means_table("Model", raters["models"].items()));
    page.table(comparisons_table(pairs, FigureStyle("accuracy")), 2);
    page.paragraph(
        "A model and a person are both measured against the consensus of the other people, on the "
        "same epochs. No difference that shows is no proof that there is none: read the interval.");
  }
  add_consensus(page, raters["consensus"]);
}

}  // namespace dormouse
