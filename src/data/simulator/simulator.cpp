#include "data/simulator/simulator.h"

#include <cmath>

#include "core/format.h"
#include "core/parallel.h"
#include "core/terminal.h"
#include "data/reading_keys.h"
#include "data/simulator/scorer.h"
#include "data/simulator/signal.h"
#include "io/edf/writer.h"
#include "io/labels/hypnogram_file.h"

namespace dormouse {
namespace {

constexpr const char* kManifestName = "dataset.yaml";
constexpr double kRangeMicrovolts = 3000;

/// Finds the first whole second from `seconds` on that ends on a sample, if one comes within a
/// minute. The records of an EDF file end at such times.
std::optional<double> next_record_end(double seconds, double rate) {
  for (int more = 0; more < 60; ++more) {
    if (std::abs(std::remainder((seconds + more) * rate, 1)) < 1e-4) return seconds + more;
  }
  return std::nullopt;
}

double seconds_of(const SimulationSettings& settings) {
  const double seconds = std::round(settings.hours * 3600);
  return next_record_end(seconds, settings.rate).value_or(seconds);
}

Index epochs_of(const SimulationSettings& settings) {
  return static_cast<Index>(seconds_of(settings) / settings.epoch_seconds + 1e-9);
}

void write_recording(const SimulationSettings& settings, const SimulatedRecording& recording,
                     const Path& folder) {
  const Random subject = Random(settings.seed).stream("subject", recording.subject_number);
  const Random day = subject.stream("day", recording.day);
  const auto animal =
      sim::on_a_day(sim::draw_animal(subject.stream("animal")), day.stream("drift"));
  const auto sleep =
      sim::draw_sleep(seconds_of(settings), settings.start_seconds, day.stream("sleep"));

  const sim::Course course(sleep, day.stream("course"));
  const auto channel = [&](const char* name, auto make_source) {
    const ChannelInfo info{name, settings.rate, std::llround(seconds_of(settings) * settings.rate),
                           "uV"};
    return EdfOutputChannel{
        sim::streamed_channel(info, course, make_source(animal, settings.rate, day.stream(name))),
        kRangeMicrovolts};
  };
  write_edf(folder / recording.signal,
            {channel("EEG", sim::eeg_source), channel("EMG", sim::emg_source)},
            {settings.start_seconds});

  const auto write_labels = [&](const std::string& name, const sim::Sleep& seen) {
    write_file(folder / name,
               format_events(sim::label_epochs(seen, epochs_of(settings), settings.epoch_seconds,
                                               settings.all_stages)));
  };
  write_labels(recording.labels, sleep);
  if (settings.second_scorer) {
    write_labels(recording.second_labels, sim::second_opinion(sleep, day.stream("scorer")));
  }
}

std::string manifest_text(const SimulationSettings& settings) {
  std::string text = fmt::format(
      "name: simulated\nsimulated: true\nepoch_seconds: {}\nlights: \"{:.5}-{:.5}\"\nrecordings:\n",
      settings.epoch_seconds, format_clock_time(sim::kLights.on_seconds),
      format_clock_time(sim::kLights.off_seconds));
  for (const SimulatedRecording& recording : simulated_recordings(settings)) {
    text += fmt::format("  - {{id: {}, subject: {}", recording.id, recording.subject);
    if (!recording.group.empty()) text += ", group: " + recording.group;
    text += fmt::format(", signal: {}, labels: {}", recording.signal, recording.labels);
    if (settings.second_scorer) text += ", second_labels: " + recording.second_labels;
    text += "}\n";
  }
  return text;
}

}  // namespace

SimulationSettings parse_simulation(Settings settings, std::optional<double> epoch_seconds) {
  SimulationSettings parsed;
  parsed.subjects = settings.integer("subjects", parsed.subjects, {.low = 1, .high = 1000});
  parsed.recordings = settings.integer("recordings", parsed.recordings, {.low = 1, .high = 100});
  parsed.hours = settings.number("hours", parsed.hours, {.low = 0.001, .high = 1000});
  parsed.rate = settings.number("rate", parsed.rate, {.low = 100, .high = 20000});
  parsed.epoch_seconds =
      settings.number("epoch_seconds", epoch_seconds.value_or(parsed.epoch_seconds), kEpochSeconds);
  parsed.seed = settings.integer("seed", static_cast<Index>(parsed.seed), kNotNegative);
  parsed.groups = settings.integer("groups", parsed.groups,
                                   {.low = 1, .high = static_cast<double>(parsed.subjects)});
  parsed.all_stages = settings.flag("all_stages", parsed.all_stages);
  parsed.second_scorer = settings.flag("second_scorer", parsed.second_scorer);
  parsed.start_seconds = read_start(settings, Moment{parsed.start_seconds})->clock_seconds;
  settings.record("start", Yaml::scalar(format_clock_time(parsed.start_seconds)));

  if (epoch_seconds && !same_epoch_length(*epoch_seconds, parsed.epoch_seconds)) {
    settings.fail("epoch_seconds", fmt::format("is {}, but the dataset's is {}. Give only one",
                                               parsed.epoch_seconds, *epoch_seconds));
  }
  if (!next_record_end(1, parsed.rate)) {
    settings.fail("rate", "cannot be stored in an EDF file. Give one with at most one decimal");
  }
  if (epochs_of(parsed) == 0) {
    settings.fail("hours", fmt::format("is less than one epoch of {} s. Give a longer time",
                                       parsed.epoch_seconds));
  }
  return parsed;
}

std::vector<SimulatedRecording> simulated_recordings(const SimulationSettings& settings) {
  std::vector<SimulatedRecording> recordings;
  for (Index number = 1; number <= settings.subjects; ++number) {
    const std::string subject = fmt::format("m{}", number);
    const std::string group =
        settings.groups > 1 ? fmt::format("group{}", (number - 1) % settings.groups + 1) : "";
    for (Index day = 1; day <= settings.recordings; ++day) {
      const std::string id = fmt::format("{}-day{}", subject, day);
      recordings.push_back({number, day, id, subject, group, id + ".edf", id + ".tsv",
                            settings.second_scorer ? id + "-second.tsv" : ""});
    }
  }
  return recordings;
}

std::vector<std::string> simulated_files(const SimulationSettings& settings) {
  std::vector<std::string> names;
  for (const SimulatedRecording& recording : simulated_recordings(settings)) {
    names.push_back(recording.signal);
    names.push_back(recording.labels);
    if (settings.second_scorer) names.push_back(recording.second_labels);
  }
  names.emplace_back(kManifestName);
  return names;
}

void write_simulation(const SimulationSettings& settings, const Path& folder) {
  const auto recordings = simulated_recordings(settings);
  Progress progress("simulating", std::ssize(recordings));
  parallel_for(std::ssize(recordings), [&](Index i) {
    write_recording(settings, recordings[i], folder);
    progress.advance();
  });
  write_file(folder / kManifestName, manifest_text(settings));
}

}  // namespace dormouse
