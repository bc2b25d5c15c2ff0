#include <algorithm>
#include <functional>
#include <iterator>

#include "core/format.h"
#include "core/text.h"
#include "report/cohort/cohort_report.h"
#include "report/drawing/colours.h"
#include "report/drawing/group_chart.h"
#include "report/page.h"
#include "report/tables.h"

namespace dormouse {
namespace {

constexpr const char* kPointsCaption =
    "Each point is an animal. The line is the mean, and the box its 95% interval.";
constexpr const char* kCurvesCaption =
    "Each thin line is an animal. The thick line is the mean, and the band its 95% interval.";
constexpr double kFullWidth = 1040;
constexpr double kHalfWidth = 514;

using Measures = std::vector<const Measure*>;

class CohortPage {
 public:
  explicit CohortPage(const CohortResults& results)
      : results_(&results),
        cohort_(&results.cohort),
        page_(results.name, results.simulated ? "Simulated data" : "Dataset: " + results.name) {
    add_opening();
    add_time();
    add_homeostasis();
    add_bouts();
    add_spectra();
    add_quality();
  }

  FolderFiles files() const { return page_.files(); }

 private:
  /// Lists the measures of one column, and of one stage if that is given.
  Measures chosen(const std::string& column, const std::optional<std::string>& stage,
                  bool is_curve) const {
    Measures found;
    for (const Measure& measure : results_->measures) {
      if (measure.column == column && measure.stage == stage.value_or(measure.stage) &&
          measure.is_curve() == is_curve)
        found.push_back(&measure);
    }
    return found;
  }

  /// Lays the animals' values of these measures end to end.
  GroupChart chart_of(const std::string& title, const Measures& measures) const {
    GroupChart chart{.title = title, .y_label = measure_label(measures.front()->column)};
    for (std::size_t c = 0; c < cohort_->cells().size(); ++c) {
      const CohortCell& own = cohort_->cells()[c];
      GroupChart::Group group{own.name, model_colour(c)};
      for (const CohortAnimal& animal : own.animals) {
        std::vector<double> values;
        for (const Measure* measure : measures)
          std::ranges::copy(measure->of(animal), std::back_inserter(values));
        if (std::ranges::any_of(values, [](double value) { return std::isfinite(value); }))
          group.animals.push_back({animal.subject, values});
      }
      if (!group.animals.empty()) chart.groups.push_back(std::move(group));
    }
    return chart;
  }

  GroupChart columns_of(const std::string& title, const Measures& measures,
                        std::string Measure::* category) const {
    GroupChart chart = chart_of(title, measures);
    for (const Measure* measure : measures) chart.categories.push_back(measure->*category);
    return chart;
  }

  /// The curves of every group in every condition would hide each other, so each group gets a
  /// panel.
  void add_panels(const std::string& name, const GroupChart& chart,
                  std::vector<Figure>& figures) const {
    std::vector<std::string> groups;
    for (const CohortCell& own : cohort_->cells()) {
      if (std::ranges::count(groups, own.group) == 0) groups.push_back(own.group);
    }
    if (chart.x.empty() || !cohort_->has_conditions() ||
        chart.groups.size() <= std::max<std::size_t>(2, groups.size()) || groups.size() == 1) {
      figures.push_back({name, draw(chart)});
      return;
    }
    for (const std::string& group : groups) {
      GroupChart panel = chart;
      panel.title += ", " + group;
      panel.width = std::max(chart.width, kHalfWidth);
      for (GroupChart::Group& one : panel.groups)
        one.is_shown =
            std::ranges::find(cohort_->cells(), one.name, &CohortCell::name)->group == group;
      figures.push_back({fmt::format("{}-{}", name, group), draw(panel)});
    }
  }

  /// Adds a chart for each stage that has the measure, which `make` is given.
  void add_by_stage(
      const std::string& name, const std::string& column, bool is_curve, const std::string& caption,
      const std::function<GroupChart(const std::string& stage, const Measures&)>& make) {
    std::vector<Figure> figures;
    for (const Stage& stage : cohort_->compared_stages()) {
      const Measures measures = chosen(column, stage.name(), is_curve);
      if (!measures.empty())
        add_panels(name + "-" + stage.name(), make(stage.name(), measures), figures);
    }
    if (!figures.empty()) page_.figures(figures, caption);
  }

  void add_by_period(const std::string& name, const std::string& column) {
    add_by_stage(name, column, false, kPointsCaption,
                 [&](const std::string& stage, const Measures& measures) {
                   return columns_of(stage, measures, &Measure::period);
                 });
  }

  void add_courses(const std::string& name, const std::string& column, const std::string& caption) {
    const bool is_shaded =
        cohort_->is_on_clock() &&
        std::ranges::all_of(cohort_->recordings(), [&](const RecordingMeasures& one) {
          return one.clock->light_seconds == cohort_->recordings().front().clock->light_seconds;
        });
    add_by_stage(name, column, true,
                 caption + kCurvesCaption + (is_shaded ? " The dark period is grey." : ""),
                 [&](const std::string& stage, const Measures& measures) {
                   GroupChart chart = chart_of(stage, measures);
                   chart.x = measures.front()->bins;
                   chart.x_label =
                       cohort_->is_on_clock() ? "Zeitgeber time (h)" : "Time from the start (h)";
                   const Index hours = cohort_->hours();
                   if (hours > 12) chart.x_step = hours <= 60 ? 6 : 12 * ((hours + 239) / 240);
                   if (column != "percent") chart.width = kHalfWidth;
                   if (hours > 30) chart.width = kFullWidth;
                   chart.from_zero = column != "percent_of_baseline";
                   for (Index lights_on = -24;
                        is_shaded && lights_on < cohort_->first_hour() + hours; lights_on += 24) {
                     chart.shaded.push_back(
                         {lights_on + cohort_->recordings().front().clock->light_seconds / 3600,
                          lights_on + 24.0});
                   }
                   return chart;
                 });
  }

  void add_tests(const char* family) {
    TextTable table = {{"Measure", "Stage", "Period", "B against A", "Test", "Animals", "B less A",
                        "95% interval", "p", "Corrected p"}};
    Index significant = 0;
    for (const CellTest& test : results_->tests) {
      const Measure& measure = *test.measure;
      if (measure.family != family) continue;
      significant += test.is_significant() ? 1 : 0;
      table.push_back(
          {measure_label(measure.column), measure.stage, measure.period,
           test.b->name + " against " + test.a->name, test.kind(),
           test.is_paired ? std::to_string(test.animals_a)
                          : fmt::format("{} and {}", test.animals_b, test.animals_a),
           test.interval ? short_text(test.difference) : "",
           test.interval ? short_text(test.interval->low) + " to " + short_text(test.interval->high)
                         : "",
           p_text(test.p), p_text(test.p_holm) + (test.is_significant() ? " *" : "")});
    }
    if (table.size() == 1) return;
    page_.begin_details(fmt::format("The family {}: {} of {} below 0.05 after Holm's correction",
                                    in_quotes(family), significant,
                                    counted(std::ssize(table) - 1, "test")));
    page_.table(table, 5);
    page_.end_details();
  }

  void add_opening() {
    constexpr std::size_t kMaxShown = 8;
    const std::vector<std::string> findings = cohort_findings(*results_);
    page_.finding(findings.front());
    if (results_->simulated)
      page_.banner("Simulated data. These results are no evidence about real animals.");
    for (const Warning& warning : results_->warnings) {
      if (warning.recording.empty())
        page_.banner(fmt::format("Warning: {} [{}]", warning.message, warning.code));
    }
    if (!cohort_->is_on_clock()) {
      page_.banner(
          "Not every recording has a start time and lights, so hours count from the start of each "
          "recording. Give `start` and `lights` in the manifest.");
    }
    for (std::size_t i = 1; i < findings.size(); ++i) {
      if (i == kMaxShown + 1) page_.begin_details(fmt::format("{} more", findings.size() - i));
      page_.paragraph(findings[i]);
    }
    if (findings.size() > kMaxShown + 1) page_.end_details();
    TextTable cells = {{"Group or condition", "Animals", "Recordings"}};
    for (const CohortCell& own : cohort_->cells()) {
      std::size_t recordings = 0;
      for (const CohortAnimal& animal : own.animals) recordings += animal.recordings.size();
      const bool is_untested = own.animals.size() == 1 && cohort_->cells().size() > 1;
      cells.push_back({own.name + (is_untested ? " (one animal, so no test)" : ""),
                       std::to_string(own.animals.size()), std::to_string(recordings)});
    }
    page_.table(cells);
  }

  void add_time() {
    page_.heading(2, "Time in each stage");
    add_by_period("time", "percent");
    add_tests(family::kTime);
    add_courses("course", "percent", "");
    add_tests(family::kCourses);
  }

  void add_homeostasis() {
    if (!chosen("percent_of_baseline", {}, false).empty()) {
      page_.heading(2, "NREM delta power");
      const auto has_delta = [](const RecordingMeasures& one) {
        return one.periods.front().delta_epochs > 0;
      };
      const std::string& period =
          cohort_->delta_reference(*std::ranges::find_if(cohort_->recordings(), has_delta))
              .baseline.name;
      add_courses(
          "delta-course", "percent_of_baseline",
          fmt::format("100% is the mean in {} of {}. ", period,
                      cohort_->has_baselines()
                          ? "the animal's recording in " + in_quotes(cohort_->baseline_condition())
                          : "the same recording"));
      add_by_period("delta", "percent_of_baseline");
      add_tests(family::kDelta);
    }
    if (chosen("cumulative_minutes", {}, true).empty()) return;
    page_.heading(2, "Loss and rebound of sleep");
    add_courses("cumulative", "cumulative_minutes",
                fmt::format("The running sum of the minutes beyond those of the same hour in {}. ",
                            in_quotes(cohort_->baseline_condition())));
    add_tests(family::kRebound);
  }

  void add_bouts() {
    page_.heading(2, "Bouts");
    add_by_period("bouts", "bouts_per_hour");
    add_by_period("bout-length", "mean_bout_seconds");
    add_by_stage("bout-distribution", "percent_of_bouts", true, kPointsCaption,
                 [&](const std::string& stage, const Measures& measures) {
                   GroupChart chart = chart_of(stage, measures);
                   for (const double edge : kBoutLengthEdges)
                     chart.categories.push_back(fmt::format("{:g}", edge));
                   chart.x_label = "Bout length, from (s)";
                   chart.width = cohort_->cells().size() > 2 ? kFullWidth : kHalfWidth;
                   return chart;
                 });
    add_tests(family::kBouts);
    page_.heading(2, "Latencies and transitions");
    std::vector<Figure> figures;
    for (const auto& [column, title] : {std::pair("sleep_latency_seconds", "Sleep latency"),
                                        {"rem_latency_seconds", "REM latency"},
                                        {"brief_awakenings_per_hour", "Brief awakenings"}}) {
      const Measures measures = chosen(column, {}, false);
      if (measures.empty()) continue;
      GroupChart chart = columns_of(title, measures, &Measure::period);
      if (measures.front()->column == "brief_awakenings_per_hour")
        chart.y_label = "Per hour of sleep";
      figures.push_back({lowercase(title), draw(chart)});
    }
    if (const Measures measures = chosen("transitions_per_hour", {}, false); !measures.empty()) {
      GroupChart chart = columns_of("Transitions", measures, &Measure::stage);
      chart.width = std::max(kFullWidth, 130.0 * measures.size());
      figures.push_back({"transitions", draw(chart)});
    }
    page_.figures(figures, kPointsCaption);
    add_tests(family::kChanges);
  }

  void add_spectra() {
    const auto with_signal =
        std::ranges::find_if(cohort_->recordings(),
                             [](const RecordingMeasures& one) { return one.spectra.has_value(); });
    if (with_signal == cohort_->recordings().end()) return;
    page_.heading(2, "Spectra");
    if (const auto lacking = std::ranges::count_if(
            cohort_->recordings(), [](const RecordingMeasures& one) { return !one.spectra; });
        lacking > 0) {
      page_.paragraph(
          fmt::format("This leaves out {} with no signal.", counted(lacking, "recording")));
    }
    const std::string unit = with_signal->signal_unit == "uV" ? "µV" : "unit";
    for (const std::string column : {"percent_of_total", "density"}) {
      const std::string remark =
          column == "density" ? " Absolute power depends on the electrodes, and is not tested."
                              : "";
      add_by_stage(column == "density" ? "absolute-spectrum" : "spectrum", column, true,
                   kCurvesCaption + remark,
                   [&](const std::string& stage, const Measures& measures) {
                     GroupChart chart = chart_of(stage, measures);
                     chart.x = measures.front()->bins;
                     chart.x_label = "Frequency (Hz)";
                     if (column == "density") chart.y_label += " (" + unit + "²/Hz)";
                     return chart;
                   });
    }
    add_tests(family::kSpectra);
    add_tests(family::kBands);
    if (const Measures peaks = chosen("theta_peak_hz", {}, false); !peaks.empty()) {
      GroupChart chart = columns_of("Theta peak", peaks, &Measure::stage);
      chart.from_zero = false;
      page_.figures({{"theta-peak", draw(chart)}}, kPointsCaption);
    }
    add_tests(family::kThetaPeak);
  }

  void add_quality() {
    page_.heading(2, "The recordings");
    TextTable table = {{"Recording", "Animal", "Scored by", "Warnings", "Hours", "Unscored",
                        "Manual", "Artifacts", "Warned about"}};
    for (const RecordingMeasures& recording : cohort_->recordings()) {
      const RecordingQuality& quality = recording.quality;
      const PeriodMeasures& all = recording.periods.front();
      table.push_back({recording.id, recording.subject,
                       quality.model.empty() ? "its labels" : quality.model, join(quality.warnings),
                       short_text(all.sleep.epochs * all.epoch_seconds / 3600)});
      for (const double percent : {quality.unscored_percent, quality.manual_percent,
                                   quality.artifact_percent, quality.warned_percent}) {
        table.back().push_back(percent_text(percent / 100));
      }
    }
    page_.table(table, 4);
    page_.paragraph(
        "methods.md says what was done. Each figure is in figures/ as SVG, with its data as CSV, "
        "and every number is in tables/.");
  }

  const CohortResults* results_;
  const Cohort* cohort_;
  Page page_;
};

}  // namespace

FolderFiles cohort_page(const CohortResults& results) { return CohortPage(results).files(); }

}  // namespace dormouse
