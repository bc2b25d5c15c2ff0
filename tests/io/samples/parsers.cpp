#include "samples/parsers.h"

#include <algorithm>
#include <fstream>
#include <functional>

#include "config/settings.h"
#include "core/clock.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "io/labels/hypnogram_output.h"
#include "io/labels/stage_codes.h"
#include "io/matlab/accusleep.h"
#include "io/matlab/mat5.h"
#include "io/matlab/mat_file.h"
#include "io/networks/accusleep_network.h"
#include "io/recordings/band_table_file.h"
#include "io/recordings/recording_formats.h"
#include "io/text/text_file.h"
#include "samples/acquisition.h"
#include "samples/networks.h"
#include "samples/samples.h"

namespace dormouse::test {
namespace {

using Files = std::vector<std::string>;

int accepted(const std::vector<std::function<void()>>& readers) {
  int count = 0;
  for (const auto& reader : readers) {
    try {
      reader();
      ++count;
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): a refusal is an answer
    }
  }
  return count;
}

/// Reads the start and the end of some channels.
void read_samples(const std::optional<RecordingFile>& file) {
  if (!file) refuse("another format");
  for (std::size_t c = 0; c < std::min<std::size_t>(file->channels.size(), 4); ++c) {
    const Channel& channel = *file->channels[c];
    std::vector<float> samples(std::min<Index>(channel.info().samples, 1000));
    channel.read(0, samples);
    channel.read(channel.info().samples - std::ssize(samples), samples);
  }
}

void read_labels(const Path& path, const LabelOptions& options) {
  const Hypnogram hypnogram = read_hypnogram(path, options);
  const auto fits = [&](std::size_t size) { return size == 0 || size == hypnogram.stages.size(); };
  ensure(hypnogram.epochs() > 0 && hypnogram.epoch_seconds > 0 && fits(hypnogram.manual.size()) &&
             fits(hypnogram.flagged.size()) && fits(hypnogram.confidence.size()) &&
             fits(hypnogram.probabilities.rows),
         "a whole hypnogram");
  for (const char* format : {"bids", "accusleepy", "visbrain", "somnotate"}) {
    format_hypnogram(slice(hypnogram, 0, 8), format);
  }
}

/// HDF5, which MAT 7.3 is too, goes to a library that is not ours to fuzz.
bool is_for_a_library(const Path& path) {
  return mat_version(path) == MatVersion::Hdf5 || first_bytes(path, 4) == "\x89HDF";
}

int parse_edf(const Path& path) {
  if (is_for_a_library(path)) return 0;
  return accepted({[&] { read_samples(open_edf(path, {})); }, [&] { read_labels(path, {}); }});
}

Files edf_seeds() {
  const Files stages = {annotation(0, 1, "Sleep stage W"), annotation(1, 2, "Sleep stage N"),
                        annotation(1, 1, "Artifact"), annotation(2, 0, "Lights \xE9")};
  return {
      Edf().bytes(),
      Edf{.stated_records = "-1", .variant = "EDF+D", .onsets = {0.5, 1.5, 4}}.bytes(),
      Edf{.variant = "EDF+C", .onsets = {0, 1, 2}, .annotations = stages}.bytes(),
      Edf{.signals = {}, .records = 1, .onsets = {0}, .record_seconds = 0, .annotations = stages}
          .bytes(),
      Edf{.signals = {{"Score", 1}, {"EEG", 2, "mV"}}, .record_seconds = 10}.bytes(),
      "\xFF" + ("BIOSEMI" + Edf().bytes().substr(8))};
}

int parse_labels(const Path& path) {
  if (is_for_a_library(path)) return 0;
  return accepted({[&] { read_labels(path, {}); },
                   [&] { read_labels(path, {.epoch_seconds = 5, .codes = "mssv"}); },
                   [&] {
                     if (!is_own_label_file(path)) refuse("another format");
                   }});
}

Files label_seeds() {
  Files seeds = {format_events({2.5,
                                {kRem, kUnscored},
                                {true, false},
                                {true, false},
                                {"", "flat"},
                                {1, 0},
                                {kRem},
                                {2, 1}})};
  for (const LabelSample& sample : label_samples()) seeds.push_back(sample.text);
  seeds.push_back(npy("'descr': '|S4', 'fortran_order': False, 'shape': (2,)", "WakeNREM"));
  seeds.push_back(npy("'descr': '|u1', 'fortran_order': False, 'shape': (3,)", "\1\2\3"));
  seeds.emplace_back("\xFF\xFEW\0\r\0\n\0R\0\r\0\n\0", 14);
  return seeds;
}

int parse_tables(const Path& path) {
  return accepted({[&] { read_samples(open_text_recording(path, {.rate = 100})); },
                   [&] { open_band_table(path, {}, 4); },
                   [&] { read_table_stages(path, {}, {.epoch_seconds = 4}); }});
}

Files table_seeds() {
  Files seeds = signal_text_samples();
  seeds.push_back(band_table_sample());
  seeds.emplace_back("t,eeg\n0,1\n0.01,1\n0.02,1\n0.05,1\n0.06,1\n0.07,1\n");
  seeds.emplace_back(
      "Date,Time,eeg\n12/31/2024,23:59:59.98,1\n12/31/2024,23:59:59.99,1\n"
      "01/01/2025,00:00:00.00,1\n01/01/2025,00:00:00.04,1\n");
  seeds.emplace_back(
      "Date\tTime\tTime Stamp\tTime from Start\tEEG1\n03/04/2025\t07:00:00\t0\t0.00\t1\n"
      "03/04/2025\t07:00:00\t0\t0.01\t2\n");
  return seeds;
}

int parse_arrays(const Path& path) {
  if (is_for_a_library(path)) return 0;
  return accepted({[&] { read_samples(open_mat_recording(path, {})); },
                   [&] { read_samples(open_npy_recording(path, {.rate = 100})); },
                   [&] { read_accusleep_network(path); },
                   [&] {
                     try {
                       if (mat5::verify(RandomAccessFile(path)) == 0) refuse("no variables");
                     } catch (const mat5::Error& error) {
                       refuse("{}", error.what());
                     }
                   }});
}

Files array_seeds() {
  const std::string data(48, '\1');
  return {npy("'descr': '<f4', 'fortran_order': False, 'shape': (6, 2)", data),
          npy("'descr': '>i2', 'fortran_order': True, 'shape': (12L, 2L)", data),
          npy("'descr': [('eeg', '<f8'), ('emg', '|u1')], 'shape': (5,)", data),
          tiny_network(),
          mat_with_struct(false),
          mat_with_struct(true)};
}

/// Counts a file that `reader` reads, and counts it again if that gave no warning.
int parse_recording(decltype(&open_intan) reader, const Path& path) {
  const DiagnosticScope scope;
  const int read = accepted({[&] { read_samples(reader(path, {})); }});
  return scope.warnings().empty() ? 2 * read : read;
}

/// Puts a file into a folder beside `path`, and returns where it is.
Path put_beside(const Path& path, const std::string& name, const std::string& bytes) {
  Path file = path.parent_path() / name;
  create_directories(file.parent_path());
  remove(file);
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

std::string counting_npy() {
  return npy("'descr': '<i8', 'shape': (6,)", bytes_of<std::int64_t>({5, 6, 7, 20, 21, 22}));
}

/// Besides being a .continuous file, the input takes the place of a file of the binary format.
int parse_ephys(const Path& path) {
  const std::string input = first_bytes(path, 1 << 16);
  const bool is_json = input.starts_with('{');
  const bool is_numbers = is_npy_file(path);
  if (!is_json && !is_numbers && !input.starts_with('S'))
    return parse_recording(open_ephys_continuous, path);
  const std::string recording = "experiment1/recording2/";
  put_beside(path, "settings.xml", input);
  put_beside(path, "experiment1/recording1/sync_messages.txt", "Software time: 1@1000Hz");
  put_beside(path, recording + "sync_messages.txt", input);
  put_beside(path, recording + "continuous/A/continuous.dat", interleaved(2, 6));
  put_beside(path, recording + "continuous/A/timestamps.npy", is_numbers ? input : counting_npy());
  return parse_recording(open_ephys_binary, put_beside(path, recording + "structure.oebin",
                                                       is_json ? input : oebin({"A"})));
}

Files ephys_seeds() {
  return {Continuous().bytes(),
          Continuous{{0, 3000, 4000}, "ADC1", "0.00015", "1-Jan-2020 9:5:7"}.bytes(),
          oebin({"A", "B"}), counting_npy(),
          "Software time: 9@1000Hz\n<DATE>5 Mar 2025 23:31:00</DATE>"};
}

/// A header that stands alone finds these files beside it.
int parse_intan(const Path& path) {
  put_beside(path, "amplifier.dat", interleaved(2, 4));
  put_beside(path, "time.dat", bytes_of<int>({0, 1, 5, 6}));
  return parse_recording(open_intan, path);
}

Files intan_seeds() { return {Rhd().bytes(), Rhd{1, {0, 60, 600}}.bytes(), Rhd().header()}; }

int parse_spike2(const Path& path) { return parse_recording(open_spike2, path); }

Files spike2_seeds() {
  return {Smr{4}.bytes(), Smr{6, {0, 50'000}}.bytes(), Smr{9, {}, {9000}}.bytes()};
}

void read_settings(Yaml yaml) {
  to_text(merged(yaml, yaml));
  Settings settings(std::move(yaml));
  settings.number("epoch_seconds", 4, kEpochSeconds);
  settings.integer("seed", 1);
  settings.per_stage("weights", settings.stages("stages", {kWake}));
  for (Settings& part : settings.parts("models")) part.text("kind", "");
  to_text(settings.resolved());
}

int parse_settings(const Path& path) {
  const std::string text = first_bytes(path, 200);
  return accepted({[&] { read_settings(read_yaml_file(path, "experiment")); },
                   [&] {
                     Yaml yaml = parse_yaml("{a: [{name: b}], c: d}", {});
                     apply_assignment(yaml, text);
                   },
                   [&] { parse_codes(text, {}); }, [&] { parse_table_columns(text); },
                   [&] {
                     if (!parse_light_period(text)) refuse("not a period");
                   }});
}

Files settings_seeds() {
  const std::string experiment =
      "epoch_seconds: 2.5\nseed: 3\nstages: [Wake, REM]\nweights: {Wake: 1, REM: 2}\n"
      "base: &base {kind: lda}\nmodels:\n  - knn\n  - {<<: *base, name: \"a b\"}\n";
  return {experiment, "a.b.e=[1, 2]", "mssv,5=Cataplexy*", "delta=D,higher=A+B", "07:00-19:00:30"};
}

}  // namespace

const std::vector<ParserGroup>& parser_groups() {
  static const std::vector<ParserGroup> groups = {{"edf", parse_edf, edf_seeds},
                                                  {"labels", parse_labels, label_seeds},
                                                  {"tables", parse_tables, table_seeds},
                                                  {"arrays", parse_arrays, array_seeds},
                                                  {"settings", parse_settings, settings_seeds},
                                                  {"ephys", parse_ephys, ephys_seeds},
                                                  {"intan", parse_intan, intan_seeds},
                                                  {"spike2", parse_spike2, spike2_seeds},
                                                  network_parsers()};
  return groups;
}

const ParserGroup& parser_group(std::string_view name) {
  const auto found = std::ranges::find(parser_groups(), name, &ParserGroup::name);
  ensure(found != parser_groups().end(), "a group of parsers");
  return *found;
}

}  // namespace dormouse::test
