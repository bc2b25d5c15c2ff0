#include "cli/inputs.h"

#include "core/error.h"
#include "core/log.h"
#include "core/text.h"
#include "features/quality/signal_quality.h"
#include "io/matlab/accusleep.h"
#include "io/text/text_file.h"
#include "models/presets.h"

namespace dormouse::cli {
namespace {

bool is_yaml(const Path& path) {
  const std::string extension = lowercase(path.extension().string());
  return extension == ".yaml" || extension == ".yml";
}

void declare_epoch(Arguments& arguments, std::optional<double>& target) {
  arguments.number("--epoch", "SECONDS", target, kEpochSeconds,
                   "Epoch length of labels or band powers that do not store it");
}

void declare_columns(Arguments& arguments, const std::function<void(TableColumns)>& take) {
  arguments.add({"--columns", "ROLE=NAME,...",
                 "A table's columns: stage=, delta=, theta=, higher=A+B, emg=",
                 [take](const std::string& value) { take(parse_table_columns(value)); }});
}

bool is_same_file(const Path& a, const Path& b) {
  std::error_code absent;
  return std::filesystem::equivalent(a, b, absent);
}

}  // namespace

void declare_start(Arguments& arguments, std::optional<double>& target) {
  arguments.add({"--start", "TIME", "Clock time of the first sample, as HH:MM[:SS]",
                 [&target](const std::string& value) {
                   target = parse_clock_time(value);
                   if (!target) refuse("--start must be like 07:00, but is '{}'", value);
                 }});
}

void RecordingFlags::declare(Arguments& arguments) {
  arguments.text("--eeg", "NAME", options.eeg,
                 "EEG channel, by name or as #N (default: the one named EEG)");
  arguments.text("--emg", "NAME", options.emg, "EMG channel, likewise");
  arguments.text("--second-eeg", "NAME", options.second_eeg, "A second EEG channel, for spindle");
  arguments.number("--rate", "HZ", options.rate, {.low = 1, .high = 1e6},
                   "Sampling rate, for formats that do not store it");
  arguments.choice("--unit", {"V", "mV", "uV"}, options.unit,
                   "Unit of the signals, where the file states none or a wrong one");
  declare_start(arguments, options.start_seconds);
  arguments.add({"--lights", "ON-OFF", "The light period, such as 07:00-19:00",
                 [this](const std::string& value) {
                   lights = parse_light_period(value);
                   if (!lights) refuse("--lights must be like 07:00-19:00, but is '{}'", value);
                 }});
  declare_columns(arguments, [this](TableColumns given) { columns = std::move(given); });
  declare_epoch(arguments, epoch_seconds);
}

Recording RecordingFlags::open_for(const Model& model, const Path& path) const {
  if (is_table(path)) return open_table(path, model.epoch_seconds());
  ReadOptions wanted = options;
  wanted.needs_emg = model.needs_emg();
  Recording recording = open_recording(path, wanted);
  warn_if_swapped(recording);
  const Index epochs = recording.epochs(model.epoch_seconds());
  const double left = recording.duration_seconds() - epochs * model.epoch_seconds();
  if (epochs > 0 && left * recording.eeg->info().rate > 1.5) {
    note("{}: the last {:.3g} s are less than an epoch, and are left out", recording.name, left);
  }
  return recording;
}

std::optional<double> RecordingFlags::table_epoch_seconds(const Path& path) const {
  return epoch_seconds ? epoch_seconds : band_table_epoch_seconds(path, columns);
}

Recording RecordingFlags::open_table(const Path& path, double usual_seconds) const {
  Recording recording = open_band_table(path, columns, epoch_seconds.value_or(usual_seconds));
  if (options.start_seconds) recording.start_seconds = options.start_seconds;
  return recording;
}

void LabelFlags::declare(Arguments& arguments) {
  declare_epoch(arguments, options.epoch_seconds);
  declare_columns(arguments, [this](TableColumns given) {
    options.stage_column = given.stage;
    columns = std::move(given);
  });
  arguments.text("--codes", "CODES", options.codes,
                 "What digits mean: accusleep, sirenia, mssv or 1=Wake,2=NREM,...");
  arguments.add({"--stages", "NAME,...", "Stages of your own, such as Cataplexy",
                 [this](const std::string& value) {
                   for (const std::string& name : split(value, ',')) {
                     const auto stage = define_stage(name);
                     if (!stage)
                       refuse("--stages: '{}' cannot name a stage. Start with a letter", name);
                     options.own_stages.push_back(*stage);
                   }
                 }});
}

Hypnogram LabelFlags::read_for(const Model& model, const Path& path,
                               const Recording& recording) const {
  const double epoch_seconds = model.epoch_seconds();
  LabelOptions wanted = options;
  wanted.label_seconds = options.epoch_seconds;
  wanted.epoch_seconds = epoch_seconds;
  for (const Stage& stage : model.known_stages()) wanted.own_stages.push_back(stage);
  if (recording.table && is_same_file(path, recording.name)) {
    TableColumns with_stages = columns;
    if (with_stages.stage.empty()) with_stages.stage = "Stage";
    return read_table_stages(path, with_stages, wanted);
  }
  return read_labels_for(path, wanted, recording.epochs(epoch_seconds), recording.name,
                         recording.start_seconds);
}

void check_not_input(const Path& output, const Path& input) {
  if (is_same_file(output, input)) {
    refuse("{}: this is an input of the command. Choose another --out", output.string());
  }
}

bool names_untrained_model(const std::string& name) {
  std::error_code ignored;
  const Path path = name;
  const bool bare_word = !path.has_extension() && !path.has_parent_path();
  return is_yaml(path) || (bare_word && !std::filesystem::is_regular_file(path, ignored));
}

Yaml model_description(const std::string& name, const std::vector<std::string>& assignments) {
  if (!names_untrained_model(name)) {
    refuse(
        "--model {}: give a preset ({}) or a .yaml file. To fine-tune a trained model, give its "
        "preset and --set training.start_from={}",
        name, join(preset_names()), name);
  }
  Yaml description = Yaml::map({.source = "--model " + name});
  if (is_yaml(name)) {
    description = read_yaml_file(name, "model");
  } else {
    description.set("preset", Yaml::scalar(name, description.origin));
  }
  for (const std::string& assignment : assignments) apply_assignment(description, assignment);
  return description;
}

Model load_model(const std::string& path) {
  if (preset_texts().contains(path) && names_untrained_model(path)) {
    refuse("--model {}: this needs a trained model file. Make one with `dormouse train`", path);
  }
  check_input(path, "model");
  if (is_mat_file(path)) {
    refuse(
        "{0}: this is a MAT file. Make it a model first: dormouse import {0} --epoch SECONDS --out "
        "MODEL.h5",
        path);
  }
  return Model::load(Path(path));
}

}  // namespace dormouse::cli
