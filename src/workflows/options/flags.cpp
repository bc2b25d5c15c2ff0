#include "workflows/options/flags.h"

#include "config/settings.h"
#include "core/text.h"
#include "io/labels/hypnogram_output.h"
#include "workflows/common/option_values.h"

namespace dormouse::workflows {

void declare_start(Arguments& arguments, std::optional<Moment>& start) {
  arguments.add({"--start", "TIME", "When the first sample was taken: 07:00 or 2025-03-13T07:00",
                 [&start](const std::string& value) { start = parse_start(value); }});
}

void declare_reading(Arguments& arguments, RecordingSource& source, bool& join) {
  ReadOptions& options = source.read_options;
  arguments.group("Reading the recording");
  arguments.flag("--join", join, "The files are consecutive parts of one recording");
  arguments
      .add({"--eeg", "NAME",
            "EEG channel, by name or as #N (default: the one named EEG); repeat it to average "
            "several",
            [&options](const std::string& name) {
              (options.eeg.empty() ? options.eeg : options.more_eeg.emplace_back()) = name;
            }})
      .repeats = true;
  arguments.text("--emg", "NAME", options.emg, "EMG channel, by name or as #N");
  arguments.text("--second-eeg", "NAME", options.second_eeg, "A second EEG channel, for spindle");
  arguments.number("--rate", "HZ", options.rate, {.low = 1, .high = 1e6},
                   "Sampling rate, for formats that do not store it");
  arguments.choice("--unit", {"V", "mV", "uV"}, options.unit,
                   "Unit of the signals, where the file states none or a wrong one");
  declare_start(arguments, options.start);
  arguments.add({"--lights", "ON-OFF", "The light period, such as 07:00-19:00",
                 [&source](const std::string& value) { source.lights = parse_lights(value); }});
  declare_label_reading(arguments, source);
}

void declare_label_reading(Arguments& arguments, RecordingSource& source) {
  LabelOptions& options = source.label_options;
  arguments.group("Reading labels and tables");
  arguments.number("--epoch", "SECONDS", options.epoch_seconds, kEpochSeconds,
                   "Epoch length to score in, and of labels or tables that do not store it");
  arguments.add({"--columns", "ROLE=NAME,...",
                 "A table's columns: stage=, delta=, theta=, higher=A+B, emg=",
                 [&source](const std::string& value) { set_columns(source, value); }});
  arguments.text("--codes", "CODES", options.codes,
                 "What digits mean: accusleep, sirenia, mssv or 1=Wake,2=NREM,...");
  arguments.add(
      {"--stages", "NAME,...", "Stages of your own, such as Cataplexy",
       [&options](const std::string& value) { options.own_stages = parse_own_stages(value); }});
}

void declare_output(Arguments& arguments, HypnogramOutput& output) {
  arguments.group("Output");
  arguments.text("--out", "FILE|DIR", output.out, "Where to write (default: standard output)");
  arguments
      .choice("--format", hypnogram_formats(), output.format,
              "One of " + join(hypnogram_formats()) + " (default: the first)")
      .value_name = "FORMAT";
  arguments.force(output.force);
}

void declare_adaptation(Arguments& arguments, ScoringSettings& settings) {
  arguments.path("--calibration", "FILE", settings.calibration,
                 "From `dormouse calibrate` or AccuSleep");
  arguments.choice("--standardize", standardize_choices(), settings.standardize,
                   "Take the recording's own mean and SD, or calibrate with few labels or none");
}

void declare_fitting(Arguments& arguments, ScoringSettings& settings) {
  arguments.group("Fitting a preset");
  arguments.assignments(settings.model.assignments);
  arguments.seed([&settings](std::uint64_t seed) { settings.seed = seed; });
}

}  // namespace dormouse::workflows
