// The settings of a sweep on the validation set. Their test figures are not shown, as they had no
// say.
#include <algorithm>

#include "core/format.h"
#include "core/order_statistics.h"
#include "report/sections/sections.h"
#include "report/tables.h"

namespace dormouse {
namespace {

double score_of(const Results& candidate) { return candidate["validation_macro_f1"].number(); }

std::vector<double> scores_by_seed(const Results& candidate) {
  std::vector<double> scores;
  for (const Results& seed : candidate["seeds"].items()) scores.push_back(seed.number());
  return scores;
}

/// Takes the method's name off a candidate's, which leaves its settings.
std::string settings_of(const Results& candidate, const std::string& method) {
  const std::string& name = candidate.name();
  if (!name.starts_with(method + "[") || !name.ends_with("]")) return name;
  return name.substr(method.size() + 1, name.size() - method.size() - 2);
}

std::string spread_text(const std::vector<Results>& candidates) {
  if (scores_by_seed(candidates.front()).size() < 2) {
    return "There is one seed, so it is not known how much of the difference between settings is "
           "chance. List several, as in seed: [1, 2, 3].";
  }
  std::vector<double> spans;
  for (const Results& candidate : candidates) {
    const auto [low, high] = std::ranges::minmax(scores_by_seed(candidate));
    spans.push_back(high - low);
  }
  const auto [lowest, highest] = std::ranges::minmax(candidates, {}, score_of);
  return fmt::format(
      "The settings' means span {:.3f}, and the seeds of one setting span {:.3f} at the median. "
      "Settings that differ by less than that may be in their order by chance.",
      score_of(highest) - score_of(lowest), quantile(spans, 0.5));
}

/// Keeps the best of a long list, in the order of the sweep.
std::vector<Results> shown_candidates(const Results& sweep) {
  std::vector<Results> best = sweep["candidates"].items();
  if (best.size() <= kMaxShownRows) return best;
  std::ranges::stable_sort(best, std::greater(), score_of);
  best.erase(best.begin() + kMaxShownRows, best.end());
  return best;
}

}  // namespace

Svg sweep_figure(const Results& sweep) {
  DotChart chart{"The settings of " + in_quotes(sweep.name()), "Macro F1 on the validation set"};
  for (const Results& candidate : shown_candidates(sweep)) {
    const std::vector<double> seeds = scores_by_seed(candidate);
    const auto [low, high] = std::ranges::minmax(seeds);
    chart.rows.push_back({settings_of(candidate, sweep.name()),
                          {{score_of(candidate), LineChart::Limits{low, high}, seeds}},
                          decimal_text(score_of(candidate))});
  }
  return draw(chart);
}

void add_sweeps_section(Page& page, const ReportInput& input, bool has_figure) {
  for (const Results& sweep : input.metrics["sweeps"].items()) {
    page.heading(2, "The sweep of " + in_quotes(sweep.name()));
    page.paragraph(
        fmt::format("In each fold and under each seed, the best of {} on the validation set stands "
                    "for {}. Only "
                    "that choice is reported on the test set. {}",
                    counted(std::ssize(sweep["candidates"].items()), "setting"),
                    in_quotes(sweep.name()), spread_text(sweep["candidates"].items())));
    if (!has_figure) page.figures({{"sweep-" + sweep.name(), sweep_figure(sweep)}}, kSweepCaption);
    TextTable table = {{"Setting", "Validation macro F1", "SD over seeds", "Times chosen"}};
    const std::vector<Results> choices = sweep["chosen"].items();
    for (const Results& candidate : shown_candidates(sweep)) {
      table.push_back({settings_of(candidate, sweep.name()), decimal_text(score_of(candidate)),
                       decimal_text(candidate["sd_over_seeds"].number()),
                       count_text(std::ranges::count(choices, candidate.name(), &Results::text))});
      const Results training = input.metrics["models"][candidate.name()]["training_set.macro_f1"];
      if (!training) continue;
      if (table.size() == 2) table.front().emplace_back("Training macro F1");
      table.back().push_back(decimal_text(training.number()));
    }
    page.table(table);
  }
}

}  // namespace dormouse
