// What `dormouse analyze` says in words: its findings, and its methods.
#include <algorithm>
#include <set>

#include "analysis/cohort/derived.h"
#include "core/format.h"
#include "core/text.h"
#include "core/version.h"
#include "report/cohort/cohort_report.h"
#include "report/tables.h"

namespace dormouse {
namespace {

std::string finding_text(const CellTest& test) {
  const Measure& measure = *test.measure;
  std::string what = measure_label(measure.column);
  if (!measure.stage.empty()) what += ", " + measure.stage;
  if (measure.period == "light" || measure.period == "dark") what += ", in the " + measure.period;
  const std::string p =
      fmt::format("corrected p {}{}", test.p_holm < 0.001 ? "" : "= ", p_text(test.p_holm));
  if (measure.is_curve()) {
    return fmt::format("{}: the curves of {} and {} differ, most around {:g} to {:g} {} ({}).",
                       what, test.a->name, test.b->name, measure.bins[test.cluster.first],
                       measure.bins[test.cluster.end() - 1], measure.period == "hours" ? "h" : "Hz",
                       p);
  }
  return fmt::format(
      "{}: {} in {} against {} in {}, a difference of {} (95% interval {} to {}; {}).", what,
      short_text(test.mean_b), test.b->name, short_text(test.mean_a), test.a->name,
      short_text(test.difference), short_text(test.interval->low), short_text(test.interval->high),
      p);
}

Index animal_count(const Cohort& cohort) {
  std::set<std::string> subjects;
  for (const RecordingMeasures& recording : cohort.recordings()) subjects.insert(recording.subject);
  return std::ssize(subjects);
}

/// Keeps a user's name from being read as Markdown or HTML.
std::string markdown_text(const std::string& text) {
  std::string safe;
  for (const char c : text) {
    if (std::string_view("\\`*_[]#|").find(c) != std::string_view::npos) safe += '\\';
    safe += c == '<' || c == '>' || c == '&' || c == '\n' ? escaped({&c, 1}) : std::string(1, c);
  }
  return safe;
}

bool has_family(const CohortResults& results, const char* name) {
  return std::ranges::count(results.measures, name, &Measure::family) > 0;
}

std::string scoring_paragraph(const CohortResults& results) {
  const Cohort& cohort = results.cohort;
  std::vector<std::string> cells;
  for (const CohortCell& own : cohort.cells())
    cells.push_back(fmt::format("{}: {}", markdown_text(own.name), own.animals.size()));
  std::set<std::string> models;
  std::vector<double> manual;
  std::vector<double> unscored;
  for (const RecordingMeasures& recording : cohort.recordings()) {
    if (!recording.quality.model.empty()) models.insert(markdown_text(recording.quality.model));
    manual.push_back(recording.quality.manual_percent);
    unscored.push_back(recording.quality.unscored_percent);
  }
  std::string text =
      fmt::format("We analysed {} of {}{}{} with dormouse {} (commit {}), in epochs of {:g} s. ",
                  counted(std::ssize(cohort.recordings()), "recording"),
                  counted(animal_count(cohort), "animal"),
                  results.simulated ? ", all or some of them simulated" : "",
                  cells.size() > 1 ? " (" + join(cells, "; ") + ")" : "", version(), commit(),
                  cohort.recordings().front().periods.front().epoch_seconds);
  text += models.empty() ? "The stages were taken from the label files as they are. "
                         : fmt::format(
                               "Stages were given by the model {}, and by a person in {:.1f}% of a "
                               "recording's epochs on average. ",
                               join({models.begin(), models.end()}, " or "), mean_of(manual));
  if (models.contains("general"))
    text += "That built-in model was trained on synthetic signal only. ";
  return text + fmt::format(
                    "On average {:.1f}% of a recording was unscored, and at most {:.1f}%. "
                    "Percentages and rates are of the scored time{}. A bout is an unbroken "
                    "run of one stage, which any other stage or an unscored epoch ends. It counts, "
                    "with its whole length, in the period in which it begins. "
                    "A brief awakening is a bout of Wake of at most {:g} s between two epochs of "
                    "sleep, and its rate is per hour of sleep. Sleep latency counts from "
                    "the start of the recording, and REM latency from the first epoch of sleep. {}",
                    mean_of(unscored), std::ranges::max(unscored),
                    class_of(kArtifact, cohort.stages()) != kNoClass
                        ? ", which includes the epochs labelled Artifact"
                        : "",
                    kBriefAwakeningSeconds,
                    cohort.is_on_clock() ? "Hours are zeitgeber hours, from lights-on."
                                         : "Hours count from the start of each recording.");
}

std::string power_paragraph(const CohortResults& results) {
  const Cohort& cohort = results.cohort;
  std::string text;
  if (has_family(results, family::kSpectra)) {
    text += fmt::format(
        "The EEG spectrum of a stage is the mean periodogram of its epochs, each with its mean "
        "removed and a Hamming taper. Epochs were left out if they "
        "were flagged, flat, clipped or incomplete, or had over 10 times their stage's median "
        "power below 45 Hz, or over 30 times in 15-30 or 30-45 Hz. "
        "Spectra and bands (delta 0.5-4, slow theta 4-6, theta 6-9, sigma 9-15, beta 15-30 and "
        "gamma 30-45 Hz) are percentages of the stage's power in "
        "{:g}-{:g} Hz. The theta peak is the maximum in {:g}-{:g} Hz, refined by a parabola "
        "through three bins. ",
        cohort.spectrum_range().low_hz, cohort.spectrum_range().high_hz, kThetaPeakRange.low_hz,
        kThetaPeakRange.high_hz);
  }
  std::set<std::string> baselines;
  bool has_tables = false;
  for (const RecordingMeasures& recording : cohort.recordings()) {
    if (recording.periods.front().delta_epochs == 0) continue;
    const std::string& name = cohort.delta_reference(recording).baseline.name;
    baselines.insert(name);
    has_tables = has_tables || !recording.spectra;
  }
  if (has_tables)
    text +=
        "Where a recording was a table of band powers, its delta column was used, without the "
        "epochs that were flagged or had over 10 times their stage's median total. ";
  const std::string condition = markdown_text(cohort.baseline_condition());
  if (!baselines.empty()) {
    text += fmt::format(
        "NREM delta power is the mean over the NREM epochs of a period, as a percentage of that "
        "mean in {} of {} (Franken, Chollet and Tafti 2001). "
        "An hour with under a minute of NREM has no value in the time course. ",
        join({baselines.begin(), baselines.end()}, " or "),
        cohort.has_baselines() ? "the animal's first recording in the condition " + condition
                               : "the same recording");
  }
  if (has_family(results, family::kRebound)) {
    text += fmt::format(
        "Loss and rebound are the running sum of each hour's minutes of a stage, less those that "
        "the animal's share of that hour in the "
        "condition {} would give in the same scored time. They were compared over the hours {} to "
        "{}, which all those recordings cover.",
        condition, shared_hours(cohort).first, shared_hours(cohort).end());
  }
  return std::string(trim(text));
}

std::string statistics_paragraph(const CohortResults& results) {
  std::string text =
      "The animal is the unit. Several recordings of an animal in one condition were averaged with "
      "equal weights. Figures show each animal, the mean and its 95% t interval. ";
  if (results.tests.empty()) return text + "No test was made.";
  const auto uses = [&](std::string_view kind) {
    return std::ranges::any_of(results.tests,
                               [&](const CellTest& test) { return test.kind() == kind; });
  };
  if (uses("Welch")) text += "Different animals were compared by Welch's t test (Welch 1947). ";
  if (uses("paired t"))
    text +=
        "Conditions were compared within animals by the paired t test, over the animals that had "
        "both. ";
  if (uses("permutation")) {
    text += fmt::format(
        "Hourly time courses and spectra up to 30 Hz were compared as wholes by a cluster "
        "permutation test over animals (Maris and Oostenveld 2007), "
        "with the largest sum of t over neighbouring bins beyond {:g} as the statistic, and all "
        "arrangements or {} random ones. ",
        kClusterThreshold, count_text(kPermutations));
  }
  std::vector<std::string> names;
  std::vector<std::string> families;
  for (const CellTest& test : results.tests) {
    const std::string& name = test.measure->family;
    if (std::ranges::count(names, name) > 0) continue;
    names.push_back(name);
    families.push_back(fmt::format("{} ({})", name,
                                   std::ranges::count_if(results.tests, [&](const CellTest& other) {
                                     return other.measure->family == name;
                                   })));
  }
  return text + fmt::format(
                    "All tests are two-sided. Their p values were corrected by Holm's method (Holm "
                    "1979) within each of these families of tests, and not across them: {}. "
                    "Intervals are not corrected.",
                    join(families, "; "));
}

}  // namespace

std::string measure_label(const std::string& column) {
  static const std::map<std::string, std::string> labels = {
      {"percent", "Time (%)"},
      {"bouts_per_hour", "Bouts per hour"},
      {"mean_bout_seconds", "Mean bout (s)"},
      {"percent_of_bouts", "Bouts (%)"},
      {"sleep_latency_seconds", "Sleep latency (s)"},
      {"rem_latency_seconds", "REM latency (s)"},
      {"brief_awakenings_per_hour", "Brief awakenings per hour of sleep"},
      {"transitions_per_hour", "Transitions per hour"},
      {"percent_of_baseline", "Delta power (% of baseline)"},
      {"cumulative_minutes", "Gain over baseline (min)"},
      {"percent_of_total", "Power (% of total)"},
      {"density", "Power density"},
      {"theta_peak_hz", "Theta peak (Hz)"}};
  if (labels.contains(column)) return labels.at(column);
  std::string band = column.substr(0, column.rfind('_'));
  std::ranges::replace(band, '_', ' ');
  return "Power in " + band + " (%)";
}

std::vector<std::string> cohort_findings(const CohortResults& results) {
  std::vector<std::string> findings = {
      fmt::format("{} of {}. ", counted(std::ssize(results.cohort.recordings()), "recording"),
                  counted(animal_count(results.cohort), "animal"))};
  for (const CellTest& test : results.tests) {
    if (test.is_significant()) findings.push_back(finding_text(test));
  }
  const Index found = std::ssize(findings) - 1;
  if (results.tests.empty()) {
    findings.front() +=
        "Nothing was tested, as that takes two groups or conditions with two animals each.";
  } else if (found == 0) {
    findings.front() += fmt::format(
        "None of {} shows a difference after correction. The intervals say how large one could "
        "still be.",
        counted(std::ssize(results.tests), "test"));
  } else {
    findings.front() +=
        fmt::format("{} of {} show{} a difference after correction.", found,
                    counted(std::ssize(results.tests), "test"), found == 1 ? "s" : "");
  }
  return findings;
}

std::string methods_text(const CohortResults& results) {
  std::string text = "# Methods\n";
  for (const std::string& paragraph :
       {scoring_paragraph(results), power_paragraph(results), statistics_paragraph(results)}) {
    if (!paragraph.empty()) text += "\n" + paragraph + "\n";
  }
  std::string references;
  for (const auto& [cited, reference] :
       {std::pair("(Franken",
                  "Franken P, Chollet D, Tafti M (2001). The homeostatic regulation of sleep need "
                  "is under genetic control. J Neurosci 21: 2610-2621."),
        {"(Holm",
         "Holm S (1979). A simple sequentially rejective multiple test procedure. Scand J Stat 6: "
         "65-70."},
        {"(Maris",
         "Maris E, Oostenveld R (2007). Nonparametric statistical testing of EEG- and MEG-data. J "
         "Neurosci Methods 164: 177-190."},
        {"(Welch",
         "Welch BL (1947). The generalization of Student's problem when several different "
         "population variances are involved. Biometrika 34: 28-35."}}) {
    if (text.find(cited) != std::string::npos) references += fmt::format("- {}\n", reference);
  }
  return references.empty() ? text : text + "\n## References\n\n" + references;
}

}  // namespace dormouse
