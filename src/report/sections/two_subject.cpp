#include "core/format.h"
#include "core/text.h"
#include "report/drawing/charts.h"
#include "report/drawing/colours.h"
#include "report/sections/sections.h"
#include "report/tables.h"

namespace dormouse {
namespace {

constexpr const char* kFeature = "Feature (arbitrary units)";

LineChart::Series over_bins(const Results& subject, const std::string& field, std::string name,
                            std::string colour) {
  LineChart::Series series{std::move(name), std::move(colour)};
  for (const Results& bin : subject["bins"].items()) {
    series.points.push_back({bin["feature"].number(), bin[field].number()});
  }
  return series;
}

}  // namespace

Opening two_subject_opening(const ReportInput& input) {
  const std::vector<Results> models = input.standings.drawn();
  BarChart chart{"Time asleep in each subject", "Samples in NREM (%)"};
  chart.plot_width = 480;
  for (const Results& subject : models.front()["estimates"].items()) {
    const double share = subject["true"].number();
    chart.bars.push_back({"Truth, subject " + subject.name(), 100 * share, percent_text(share)});
  }
  std::vector<std::string> verdicts;
  for (const Results& model : models) {
    for (const Results& subject : model["estimates"].items()) {
      const double share = subject["estimated"].number();
      chart.bars.push_back(
          {model.name() + ", subject " + subject.name(),
           100 * share,
           percent_text(share),
           {},
           LineChart::Limits{100 * subject["low"].number(), 100 * subject["high"].number()}});
    }
    const Index draws = model["effect.draws"].count();
    const Index found = model["effect.found"].count();
    verdicts.push_back(fmt::format("{} puts it at {:+.1f} and {}", in_quotes(model.name()),
                                   100 * model["effect.estimated_difference"].number(),
                                   draws > 1
                                       ? fmt::format("finds it in {} of {} draws", found, draws)
                                       : std::string(found > 0 ? "finds it" : "misses it")));
  }
  return {
      fmt::format("The second subject's sleep differs from the first's by {:+.0f} points: {}.",
                  100 * models.front()["effect.true_difference"].number(), join(verdicts, "; ")),
      draw(chart),
      "The first draw, with bootstrap 95% intervals. The difference counts as found when subject "
      "II's estimate lies outside subject I's interval."};
}

void add_two_subject_details(Page& page, const ReportInput& input) {
  const std::vector<Results> models = input.standings.drawn();
  page.heading(2, "Why");
  for (const Results& subject : models.front()["estimates"].items()) {
    LineChart samples{"Samples of subject " + subject.name(), kFeature, "Samples per bin"};
    for (const Stage& stage : {kWake, kNrem}) {
      samples.series.push_back(over_bins(subject, stage.name(), stage.name(), stage_colour(stage)));
    }
    LineChart decisions{"How they are scored", kFeature, "Probability of NREM"};
    decisions.y_limits = {0, 1};
    for (const Results& model : models) {
      decisions.series.push_back(over_bins(model["estimates"][subject.name()], "p_NREM",
                                           model.name(), model_colour(decisions.series.size())));
    }
    page.figures(
        {{"samples-" + subject.name(), draw(samples)},
         {"scoring-" + subject.name(), draw(decisions)}},
        subject.name() == "I"
            ? "Subject I trains the classifier. On it, both kinds of z-scoring give one curve."
            : "Subject II has another gain and offset, and another balance of states. Standard "
              "z-scoring takes the change of balance for a change of offset, and removes both.");
  }
  page.heading(2, "Agreement on subject II");
  page.table(scores_table("Model", input.standings.models()));
}

}  // namespace dormouse
