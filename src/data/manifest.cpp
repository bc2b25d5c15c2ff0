#include "data/manifest.h"

#include <algorithm>

#include "core/error.h"
#include "core/text.h"
#include "data/folder_layouts.h"
#include "data/joining/file_lists.h"
#include "data/reading_keys.h"
#include "data/simulator/sleep.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;

/// Finds the one key that says where the recordings come from.
std::string source_key(Settings& settings) {
  std::vector<std::string> given;
  for (const char* key : {"recordings", "simulate", "bids", "accusleep"}) {
    if (settings.has(key)) given.emplace_back(key);
  }
  if (given.size() > 1) {
    settings.fail(given[1], fmt::format("cannot stand beside '{}'. Give one of them; an "
                                        "experiment can join several manifests",
                                        given[0]));
  }
  return given.empty() ? "" : given.front();
}

void check_exists(const Settings& settings, const std::string& key, const Path& path) {
  std::error_code error;
  if (fs::exists(path, error)) return;
  settings.fail(key, fmt::format("leads to {}, which {}", path.string(),
                                 fs::is_symlink(path, error)
                                     ? "is a link to a missing file. Download or restore the file"
                                     : "does not exist. Paths start from the manifest's folder"));
}

Path existing_path(Settings& settings, const std::string& key) {
  Path path = settings.path(key);
  if (!path.has_filename()) path = path.parent_path();
  check_exists(settings, key, path);
  return path;
}

/// Reads a path, a pattern with `*`, or a list of either. The resolved manifest lists each file.
std::vector<Path> existing_parts(Settings& settings, const std::string& key) {
  const Yaml given = settings.raw(key);
  if (!given.is_list() && given.text.find('*') == std::string::npos)
    return {existing_path(settings, key)};
  std::vector<Path> files;
  Yaml resolved = Yaml::list();
  for (const Yaml& item : given.is_list() ? given.items : std::vector{given}) {
    if (!item.is_scalar()) settings.fail(key, "must list paths, such as [hour1.edf, hour2.edf]");
    const std::vector<Path> matches = expand_pattern(path_from(item));
    if (matches.empty()) {
      settings.fail(
          key,
          fmt::format(
              "has the pattern {}, which matches no file. Paths start from the manifest's folder",
              item.text));
    }
    for (const Path& match : matches) {
      const Path& file = files.emplace_back(match.has_filename() ? match : match.parent_path());
      check_exists(settings, key, file);
      resolved.items.push_back(Yaml::scalar(file.string()));
    }
  }
  if (files.empty()) settings.fail(key, "is an empty list. Give one file or more");
  settings.record(key, resolved);
  return files;
}

/// Reads `labels`, where a map gives each of several people's file.
void read_label_paths(Settings& entry, DatasetRecording& recording) {
  if (!entry.raw("labels").is_map())
    return recording.set_label_parts(existing_parts(entry, "labels"));
  Settings people = entry.section("labels");
  for (const std::string& name : people.keys()) {
    const Path file = existing_path(people, name);
    for (const Rater& other : recording.raters) {
      if (!is_same_file(other.labels, file)) continue;
      people.fail(name, fmt::format("is the file of '{}' too. Give each person's own", other.name));
    }
    recording.raters.push_back({name, file});
  }
  if (recording.raters.empty())
    entry.fail("labels", "names nobody. Give NAME: FILE for each person");
  recording.labels = recording.raters.front().labels;
}

/// Tells whether a key names a file that is not there, or a pattern that matches none.
bool lacks_file(Settings& entry, const char* key) {
  const Yaml given = entry.raw(key);
  return std::ranges::any_of(given.is_scalar() ? std::vector{given} : given.items,
                             [](const Yaml& item) {
                               if (!item.is_scalar()) return false;
                               const std::vector<Path> matches = expand_pattern(path_from(item));
                               std::error_code ignored;
                               return matches.empty() || !fs::exists(matches.front(), ignored);
                             });
}

/// Gives the id of an entry that lacks a file, or nothing if it has them all.
std::optional<std::string> id_if_incomplete(Settings& entry) {
  const auto keys = {"signal", "table", "labels", "second_labels", "calibration"};
  if (std::ranges::none_of(keys, [&](const char* key) { return lacks_file(entry, key); }))
    return {};
  const Yaml file =
      entry.raw(*std::ranges::find_if(keys, [&](const char* key) { return entry.has(key); }));
  return entry.text("id",
                    Path(file.items.empty() ? file.text : file.items.front().text).stem().string());
}

DatasetRecording listed_recording(Settings& entry, DatasetRecording recording) {
  // Every key is made valid first, so that none is taken for a misspelling of a missing `signal`.
  apply_reading_keys(entry, recording);
  for (const char* key :
       {"id", "subject", "group", "condition", "labels", "second_labels", "calibration"})
    entry.has(key);
  const bool is_table = entry.has("table");
  recording.is_table = recording.labels_are_optional = is_table;
  if (is_table && entry.has("signal")) {
    entry.fail("table", "cannot stand beside 'signal'. Give one of them");
  }
  const bool has_signal = is_table || entry.has("signal") || !entry.has("labels");
  if (has_signal) recording.set_signal_parts(existing_parts(entry, is_table ? "table" : "signal"));
  if (is_table) recording.labels = recording.signal;
  if (entry.has("labels")) read_label_paths(entry, recording);
  if (!has_signal && !recording.more_labels.empty()) {
    entry.fail("labels",
               "lists several files, which only a `signal` can place. Give it, or one file");
  }
  const Path& named = has_signal ? recording.signal : recording.labels;
  recording.id = entry.text("id", stem_of(named));
  recording.subject = entry.text("subject", recording.id);
  recording.group = entry.text("group", "");
  if (entry.has("condition")) recording.condition = entry.text("condition");
  if (entry.has("calibration")) recording.calibration = existing_path(entry, "calibration");
  if (trim(recording.id).empty()) entry.fail("id", "is empty. Give a name");
  if (trim(recording.subject).empty()) entry.fail("subject", "is empty. Give a name");
  if (entry.has("second_labels")) recording.second_labels = existing_path(entry, "second_labels");
  return recording;
}

/// Writes the end of a message that says where to get a public dataset and where to put it.
std::string download_advice(Settings& settings, const std::string& key) {
  return fmt::format(
      ". Get it from {} and put it at {}, or change '{}' in a copy of this manifest to where it is",
      settings.text("download"), settings.path(key), key);
}

std::vector<DatasetRecording> found_recordings(Settings& settings, const std::string& key,
                                               const DatasetRecording& shared) {
  const std::string prefix = settings.has("id_prefix") ? settings.text("id_prefix") : "";
  const std::string group = settings.has("group") ? settings.text("group") : "";
  const std::string advice = settings.has("download") ? download_advice(settings, key) : "";
  if (std::error_code ignored; !advice.empty() && !fs::exists(settings.path(key), ignored)) {
    settings.fail(key, "leads to a dataset that is not there" + advice);
  }
  const Path root = existing_path(settings, key);
  if (!fs::is_directory(root)) settings.fail(key, "must be a folder, but is " + root.string());
  const bool is_bids = key == "bids";
  auto recordings =
      is_bids ? find_bids_recordings(root, shared) : find_accusleep_recordings(root, shared);
  // A dataset that is to be downloaded has signals, and may come without them.
  if (recordings.empty() || (!advice.empty() && !recordings.front().has_signal())) {
    settings.fail(
        key, fmt::format("leads to {}, which holds no {}. Check the path, and that the "
                         "signals were downloaded{}",
                         root.string(), is_bids ? "sub-*/eeg/*_eeg.edf" : "folder with an EEG.mat",
                         advice));
  }
  keep_chosen(settings, recordings);
  for (DatasetRecording& recording : recordings) {
    recording.id = prefix + recording.id;
    if (!group.empty()) recording.group = group;
    if (recording.has_signal()) check_exists(settings, key, recording.signal);
    if (!recording.labels.empty()) check_exists(settings, key, recording.labels);
  }
  return recordings;
}

std::vector<DatasetRecording> cached_recordings(const SimulationSettings& simulation,
                                                const DatasetRecording& shared) {
  const Path folder = cached_simulation(simulation);
  std::vector<DatasetRecording> recordings;
  for (const SimulatedRecording& simulated : simulated_recordings(simulation)) {
    DatasetRecording& recording = recordings.emplace_back(shared);
    recording.id = simulated.id;
    recording.subject = simulated.subject;
    recording.group = simulated.group;
    recording.signal = folder / simulated.signal;
    recording.labels = folder / simulated.labels;
    if (simulation.second_scorer) recording.second_labels = folder / simulated.second_labels;
    if (!recording.lights) recording.lights = sim::kLights;
  }
  return recordings;
}

Stages own_stages(Settings& settings) {
  Stages stages = settings.stages("stages", {});
  std::erase_if(stages, [](Stage stage) { return find_stage(stage.name()).has_value(); });
  return stages;
}

}  // namespace

Manifest parse_manifest(const Yaml& yaml, const std::string& default_name, MissingFiles missing) {
  Settings settings(yaml);
  Manifest manifest;
  Dataset& dataset = manifest.dataset;
  dataset.name = settings.text("name", default_name);
  const bool has_epoch = settings.has("epoch_seconds");
  dataset.own_stages = own_stages(settings);
  dataset.simulated = settings.flag("simulated", settings.has("simulate"));
  const std::string source = source_key(settings);
  if (settings.has("left_out")) dataset.left_out = settings.texts("left_out");
  dataset.slurm = settings.raw("slurm");

  std::optional<double> epoch_seconds;
  if (has_epoch || source != "simulate") {
    epoch_seconds = settings.number("epoch_seconds", {}, kEpochSeconds);
  }
  if (source == "simulate") {
    if (!dataset.simulated) settings.fail("simulated", "cannot be false beside 'simulate'");
    dataset.simulations.push_back(parse_simulation(settings.section("simulate"), epoch_seconds));
    epoch_seconds = dataset.simulations.front().epoch_seconds;
  }
  dataset.epoch_seconds = *epoch_seconds;

  DatasetRecording shared;
  shared.is_table = false;
  shared.label_options = {.epoch_seconds = epoch_seconds, .own_stages = dataset.own_stages};
  apply_reading_keys(settings, shared);
  if (source == "recordings") {
    for (Settings& entry : settings.sections("recordings")) {
      check_downloaded(settings, entry);
      try {
        dataset.recordings.push_back(listed_recording(entry, shared));
        manifest.origins.push_back(entry.origin());
      } catch (const InputError& error) {
        const auto id = missing == MissingFiles::SetAside ? id_if_incomplete(entry) : std::nullopt;
        if (!id) throw;
        dataset.missing.push_back({*id, error.what()});
      }
    }
  } else if (source == "simulate") {
    dataset.recordings = cached_recordings(dataset.simulations.front(), shared);
  } else if (!source.empty()) {
    dataset.recordings = found_recordings(settings, source, shared);
  }
  settings.finish();
  if (dataset.recordings.empty() && !dataset.missing.empty())
    throw InputError(dataset.missing.front().error);
  if (dataset.recordings.empty()) {
    settings.fail("",
                  "the dataset has no recordings. List them under 'recordings', or give "
                  "'bids: FOLDER', 'accusleep: FOLDER' or 'simulate: {subjects: 6}'");
  }
  manifest.origins.resize(dataset.recordings.size(), settings.origin(source));
  dataset.resolved = settings.resolved();
  return manifest;
}

}  // namespace dormouse
