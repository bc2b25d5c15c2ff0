#include "workflows/cohort/scored_folder.h"

#include <algorithm>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/labels/keep_aside.h"
#include "io/labels/review_edits.h"
#include "io/text/text_file.h"
#include "storage/checksum.h"
#include "studies/results/result_names.h"
#include "workflows/common/dataset_input.h"

namespace dormouse::workflows {
namespace {

namespace fs = std::filesystem;

constexpr const char* kScoredManifest = "dataset.yaml";
/// The manifest's first line. The checksum of the rest follows, which shows whether it was edited.
constexpr std::string_view kOwnHeading =
    "# Written by `dormouse score`. Make changes in the manifest that was scored. ";

Yaml texts_yaml(const std::vector<std::string>& texts) {
  if (texts.size() == 1) return Yaml::scalar(texts.front());
  Yaml list = Yaml::list();
  for (const std::string& text : texts) list.items.push_back(Yaml::scalar(text));
  return list;
}

void set_if_any(Yaml& map, const char* key, const std::string& text) {
  if (!text.empty()) map.set(key, Yaml::scalar(text));
}

void add_reading_keys(const DatasetRecording& recording, Yaml& entry) {
  const ReadOptions& read = recording.read_options;
  std::vector<std::string> leads = read.more_eeg;
  leads.insert(leads.begin(), read.eeg);
  if (!read.eeg.empty()) entry.set("eeg", texts_yaml(leads));
  set_if_any(entry, "second_eeg", read.second_eeg);
  set_if_any(entry, "emg", read.emg);
  set_if_any(entry, "unit", read.unit);
  if (read.rate) set_if_any(entry, "rate", fmt::format("{}", *read.rate));
  if (read.start) set_if_any(entry, "start", format_moment(*read.start));
  if (const auto& lights = recording.lights)
    set_if_any(
        entry, "lights",
        format_clock_time(lights->on_seconds) + "-" + format_clock_time(lights->off_seconds));
  Yaml columns = Yaml::map();
  if (!recording.has_signal()) set_if_any(columns, "stage", recording.columns.stage);
  set_if_any(columns, "delta", recording.columns.delta);
  set_if_any(columns, "theta", recording.columns.theta);
  set_if_any(columns, "emg", recording.columns.emg);
  if (!recording.columns.higher.empty())
    columns.set("higher", texts_yaml(recording.columns.higher));
  if (!columns.keys.empty()) entry.set("columns", columns);
  const auto hours_text = [&](Index epochs) {
    return fmt::format("{}", epochs * recording.label_options.epoch_seconds.value() / 3600);
  };
  Yaml crop = Yaml::map();
  if (recording.crop.first_epoch > 0)
    set_if_any(crop, "start_hours", hours_text(recording.crop.first_epoch));
  if (recording.crop.epochs) set_if_any(crop, "hours", hours_text(*recording.crop.epochs));
  if (!crop.keys.empty()) entry.set("crop", crop);
}

/// A recording with labels alone keeps them, and with them any record of how they were scored.
void add_own_labels(const DatasetRecording& recording, const Path& folder, Yaml& entry) {
  Yaml people = Yaml::map();
  for (const Rater& rater : recording.raters)
    people.set(rater.name, Yaml::scalar(relative_name(rater.labels, folder)));
  entry.set("labels",
            people.keys.empty() ? Yaml::scalar(relative_name(recording.labels, folder)) : people);
  const LabelOptions& options = recording.label_options;
  set_if_any(entry, "codes", options.codes);
  set_if_any(entry, "label_seconds",
             fmt::format("{}", options.label_seconds.value_or(options.epoch_seconds.value())));
}

Yaml scored_entry(const DatasetRecording& recording, const Path& folder) {
  Yaml entry = Yaml::map();
  set_if_any(entry, "id", recording.id);
  set_if_any(entry, "subject", recording.subject);
  set_if_any(entry, "group", recording.group);
  set_if_any(entry, "condition", recording.condition);
  std::vector<std::string> files;
  for (const Path& part : recording.signal_parts()) files.push_back(relative_name(part, folder));
  if (!files.empty())
    entry.set(recording.holds_band_powers() ? "table" : "signal", texts_yaml(files));
  if (recording.has_signal()) {
    set_if_any(entry, "labels", hypnogram_in({}, recording).string());
  } else {
    add_own_labels(recording, folder, entry);
  }
  if (!recording.calibration.empty())
    set_if_any(entry, "calibration", relative_name(recording.calibration, folder));
  add_reading_keys(recording, entry);
  return entry;
}

}  // namespace

Path hypnogram_in(const Path& folder, const DatasetRecording& recording) {
  return folder / (result_name(recording.id) + ".tsv");
}

void check_scored_folder(const Path& folder, const Path& manifest, const Dataset& dataset,
                         bool force) {
  if (folder.empty()) refuse("{}: give a folder for the results with --out DIR", manifest.string());
  const Path own = folder / kScoredManifest;
  check_not_in_dataset(own, manifest, dataset);
  check_output(own, force || read_text_start(own).value_or("").starts_with(kOwnHeading));
  for (const DatasetRecording& recording : dataset.recordings) {
    // An earlier result has its record beside it. It is an input only if it is its own labels.
    if (!recording.has_signal()) continue;
    const Path file = hypnogram_in(folder, recording);
    check_not_input(file, recording.labels);
    if (!fs::exists(file.string() + ".json")) check_not_in_dataset(file, manifest, dataset);
  }
}

bool keep_corrections(const Path& file, const std::optional<ScoringNotes>& notes,
                      const Stages& own_stages, bool force, Hypnogram& scored) {
  if (!notes) check_output(file, force);
  if (!notes || (!notes->was_edited && !notes->has_corrections)) return false;
  Hypnogram earlier = read_unedited_labels(file, {.own_stages = own_stages}).hypnogram;
  const bool marks_rows =
      std::ranges::count(earlier.manual, true) + std::ranges::count(earlier.flagged, true) > 0;
  if (!marks_rows || !same_epoch_length(earlier.epoch_seconds, scored.epoch_seconds)) {
    if (!force) {
      refuse(
          "{}: this result is out of date, but was edited in a way that a new one cannot keep. Add "
          "--force to set it aside and score afresh",
          file.string());
    }
    note("{} is kept as {}", file.string(), keep_aside(file).string());
    return false;
  }
  earlier.manual.resize(earlier.epochs());
  for (const auto& [run, stage] : notes->given) {
    for (Index epoch = run.first; epoch < std::min(run.end(), earlier.epochs()); ++epoch) {
      if (earlier.stages[epoch] == stage) earlier.manual[epoch] = false;
    }
  }
  // A narrower crop must not cost the corrections that lie outside it.
  if (earlier.epochs() > scored.epochs()) scored = slice(scored, 0, earlier.epochs());
  scored.manual.resize(scored.epochs());
  if (!earlier.flagged.empty()) scored.flagged.resize(scored.epochs());
  for (Index epoch = 0; epoch < earlier.epochs(); ++epoch) {
    if (!earlier.flagged.empty() && earlier.flagged[epoch]) scored.flagged[epoch] = true;
    if (is_manual(earlier, epoch)) set_manual(scored, epoch, earlier.stages[epoch]);
  }
  note("{}: the {} epochs that a person labelled stay as they are", file.string(),
       std::ranges::count(earlier.manual, true));
  return true;
}

Path write_scored_manifest(const Path& folder, const Dataset& dataset, double epoch_seconds) {
  Yaml manifest = Yaml::map();
  set_if_any(manifest, "name", dataset.name);
  set_if_any(manifest, "epoch_seconds", fmt::format("{}", epoch_seconds));
  if (dataset.simulated) set_if_any(manifest, "simulated", "true");
  if (!dataset.own_stages.empty()) manifest.set("stages", texts_yaml(names_of(dataset.own_stages)));
  if (!dataset.left_out.empty()) manifest.set("left_out", texts_yaml(dataset.left_out));
  Yaml& entries = manifest.set("recordings", Yaml::list());
  for (const DatasetRecording& recording : dataset.recordings)
    entries.items.push_back(scored_entry(recording, folder));

  const auto with_heading = [](const std::string& body) {
    return fmt::format("{}{}\n{}", kOwnHeading, checksum(body).substr(0, 8), body);
  };
  const std::string text = with_heading(to_text(manifest));
  Path file = folder / kScoredManifest;
  if (fs::exists(file)) {
    const std::string earlier = read_text_file(file, "dataset");
    if (earlier == text) return file;
    if (earlier != with_heading(earlier.substr(earlier.find('\n') + 1)))
      note("{} was edited, so it is kept as {}", file.string(), keep_aside(file).string());
  }
  write_file(file, text);
  return file;
}

}  // namespace dormouse::workflows
