// Other programs' files and the troubles of real recordings, through the built program.
#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>
#include <nlohmann/json.hpp>

#include "core/random.h"
#include "core/text.h"
#include "io/recordings/recording_file.h"
#include "program.h"
#include "samples/samples.h"

namespace dormouse {
namespace {

using test::mentions;
using test::rows_of;
using Texts = std::vector<std::string>;

Texts column_of(const std::string& events, const std::string& name) {
  const auto rows = rows_of(events);
  const auto column = std::ranges::find(rows.at(0), name) - rows[0].begin();
  Texts cells;
  for (std::size_t i = 1; i < rows.size(); ++i) cells.push_back(rows[i].at(column));
  return cells;
}

/// An hour of a simulated mouse at 128 Hz, and a model of band powers trained on it.
class SimulatedMouse : public testing::Test {
 protected:
  static constexpr Index kEpochSamples = 512;

  void SetUp() override {
    program.succeed("simulate --out sim --subjects 1 --hours 1 --rate 128");
    program.succeed("train sim/dataset.yaml --model lda --out lda.h5");
    const Recording recording = open_recording(program.folder / "sim/m1-day1.edf", {});
    eeg = read_all(*recording.eeg);
    emg = read_all(*recording.emg);
  }

  /// As a NumPy array with named fields, in microvolts times `gain`.
  void save(const std::string& name, double gain = 1) const {
    std::vector<float> both;
    for (std::size_t i = 0; i < eeg.size(); ++i) {
      both.insert(both.end(),
                  {static_cast<float>(eeg[i] * gain), static_cast<float>(emg[i] * gain)});
    }
    program.folder.write(
        name, test::npy(fmt::format("'descr': [('eeg', '<f4'), ('emg', '<f4')], 'shape': ({},)",
                                    eeg.size()),
                        test::bytes_of(both)));
  }

  void keep_seconds(double seconds) {
    eeg.resize(static_cast<Index>(seconds * 128));
    emg.resize(eeg.size());
  }

  Texts stages(const std::string& arguments) const {
    return column_of(program.succeed("score " + arguments).out, "stage");
  }

  test::Program program;
  std::vector<float> eeg;
  std::vector<float> emg;
  const std::string labels = " --labels sim/m1-day1.tsv";
};

TEST_F(SimulatedMouse, EveryUnitGivesTheSameResultAndAnUnstatedOneSpoilsNone) {
  const Texts expected = stages("sim/m1-day1.edf --model lda.h5");
  for (const auto& [unit, gain] : {std::pair{"uV", 1.0}, {"mV", 1e-3}, {"V", 1e-6}}) {
    save("a.npy", gain);
    EXPECT_EQ(stages(fmt::format("a.npy --rate 128 --model lda.h5 --unit {}", unit)), expected);
  }
  EXPECT_TRUE(program.refuses("score a.npy --rate 128 --model lda.h5", {"smaller", "--unit"}));
  const std::string mixture = " --rescore --model lda --set standardize=mixture" + labels;
  EXPECT_EQ(stages("a.npy --rate 128" + mixture), stages("sim/m1-day1.edf" + mixture));
}

TEST_F(SimulatedMouse, FaultyStretchesAreUnscoredAndTheRestScoresAsWithoutThem) {
  program.succeed("train sim/dataset.yaml --model lda --set standardize=standard --out z.h5");
  const std::string arguments = " --rate 128 --model z.h5";
  save("clean.npy");
  Random random(1);
  const Texts reasons = {"flat EEG", "clipped EEG", "missing values", "disconnected EEG"};
  const Index usable = std::ssize(eeg);
  for (Index i = 0; i < 400 * kEpochSamples; ++i) {
    const std::array<double, 4> spoilt = {0, std::clamp(50 * eeg[i], -900.0F, 900.0F), NAN,
                                          random.normal(0, 0.5)};
    eeg.push_back(static_cast<float>(spoilt.at(i / kEpochSamples / 100)));
    emg.push_back(emg[i]);
  }
  std::rotate(eeg.begin() + usable / 2, eeg.begin() + usable, eeg.end());
  std::rotate(emg.begin() + usable / 2, emg.begin() + usable, emg.end());
  save("faulty.npy");

  const std::string result = program.succeed("score faulty.npy" + arguments).out;
  Texts scored = column_of(result, "stage");
  const Texts given = column_of(result, "reason");
  for (int i = 0; i < 400; ++i) {
    ASSERT_EQ(scored[450 + i], "Unscored");
    ASSERT_EQ(given[450 + i], reasons[i / 100]);
  }
  scored.erase(scored.begin() + 450, scored.begin() + 850);
  EXPECT_EQ(scored, stages("clean.npy" + arguments));

  const auto channels = program.succeed("info faulty.npy --rate 128 --json").json()["channels"];
  for (const char* fault : {"flat", "clipped", "missing", "disconnected"}) {
    EXPECT_EQ(channels[0]["quality"][fault], 100.0 / 1300) << fault;
    EXPECT_EQ(channels[1]["quality"][fault], 0) << fault;
  }
}

TEST_F(SimulatedMouse, AResultIsCountedButNotLearnedFrom) {
  program.succeed("score sim/m1-day1.edf --model lda.h5 --out a.tsv");
  EXPECT_TRUE(program.refuses("score sim/m1-day1.edf --model lda --labels a.tsv",
                              {"a.tsv", "model's output", "dormouse review"}));
  EXPECT_EQ(program.succeed("compare a.tsv a.tsv --json").json()["epochs"], 900);
  EXPECT_GT(program.succeed("summarize a.tsv --json").json()[0]["stages"]["NREM"]["epochs"], 0);
}

TEST_F(SimulatedMouse, SwappedChannelsGetAWarning) {
  EXPECT_EQ(program.succeed("info sim/m1-day1.edf").err, "");
  std::swap(eeg, emg);
  save("a.npy");
  EXPECT_TRUE(mentions(program.succeed("info a.npy --rate 128").err, {"look swapped"}));
  EXPECT_TRUE(mentions(program.run("score a.npy --rate 128 --model lda.h5").err, {"look swapped"}));
}

TEST_F(SimulatedMouse, ModelsTrainAndScoreWithoutAnEmg) {
  program.folder.write(
      "eeg.npy",
      test::npy(fmt::format("'descr': '<f4', 'shape': ({},)", eeg.size()), test::bytes_of(eeg)));
  program.folder.write(
      "d.yaml",
      "epoch_seconds: 4\nrate: 128\nrecordings: [{signal: eeg.npy, labels: sim/m1-day1.tsv}]");
  for (const char* model : {"lda",
                            "ssann --set classifier.window=3 --set training.batch_size=64 "
                            "--set training.windows_per_pass=1024 --set training.max_passes=3"}) {
    program.succeed(
        fmt::format("train d.yaml --set features.emg=false --force --out m.h5 --model {}", model));
    program.succeed("score eeg.npy --rate 128 --model m.h5 --rescore --force --out a.tsv" + labels);
    EXPECT_GT(program.accuracy("sim/m1-day1.tsv", "a.tsv"), 0.75) << model;
  }
  EXPECT_TRUE(program.refuses("score eeg.npy --rate 128 --model lda.h5",
                              {"needs an EMG", "features.emg=false"}));
}

TEST_F(SimulatedMouse, AFiveMinuteRecordingWithAPartialEpochAndLabelsOneOff) {
  Texts expected = stages("sim/m1-day1.edf --model lda.h5");
  expected.resize(75);
  keep_seconds(301.5);
  save("a.npy");
  const std::string arguments = "a.npy --rate 128 --model lda.h5 --rescore --labels a.txt";
  for (const int count : {74, 76}) {
    program.folder.write("a.txt", join(Texts(count, "W"), "\n"));
    const auto outcome = program.succeed("score " + arguments);
    EXPECT_EQ(column_of(outcome.out, "stage"), expected);
    EXPECT_TRUE(mentions(outcome.err, {"last 1.5 s", fmt::format("{} labels for the 75", count)}));
  }
  program.folder.write("a.txt", join(Texts(30, "W"), "\n"));
  EXPECT_TRUE(
      program.refuses("score " + arguments, {"30 epochs", "has 75", "lasted 10 s", "--rate"}));
  EXPECT_TRUE(mentions(program.succeed("score " + arguments + " --epoch 10").err, {"rebinned"}));
}

TEST_F(SimulatedMouse, ADatasetMayHoldUnequalRecordingsAndOneWithNoRem) {
  Texts truth = column_of(program.read("sim/m1-day1.tsv"), "stage");
  truth.resize(std::ranges::find(truth, "REM") - truth.begin());
  keep_seconds(4.0 * std::ssize(truth));
  save("courte durée.npy");
  program.folder.write("sans REM é.txt", join(truth, "\r\n"));
  program.folder.write(
      "d.yaml",
      "epoch_seconds: 4\nrecordings:\n"
      "- {subject: m1, signal: sim/m1-day1.edf, labels: sim/m1-day1.tsv}\n"
      "- {subject: m1, signal: courte durée.npy, rate: 128, labels: sans REM é.txt}\n");
  program.succeed("train d.yaml --model lda --set standardize=mixture --out m.h5");
  program.succeed("score sim/m1-day1.edf --model m.h5 --rescore --out a.tsv" + labels);
  EXPECT_GT(program.accuracy("sim/m1-day1.tsv", "a.tsv"), 0.85);
  const auto rem =
      program.succeed("summarize sans*.txt --epoch 4 --json").json()[0]["stages"]["REM"];
  EXPECT_EQ(rem["epochs"], 0);
  EXPECT_TRUE(rem["mean_bout_seconds"].is_null());
  EXPECT_EQ(program.accuracy("sans*.txt --epoch 4", "sans*.txt"), 1);
}

TEST_F(SimulatedMouse, GapsInAnEdfFileComeOutUnscored) {
  test::Edf edf{.signals = {{"EEG", 512}, {"EMG", 512}},
                .records = 40,
                .variant = "EDF+D",
                .record_seconds = 4};
  for (int record = 0; record < 40; ++record)
    edf.onsets.push_back(4 * (record < 30 ? record : record + 5));
  std::string bytes = edf.bytes();
  for (Index record = 0; record < 40; ++record) {
    std::vector<std::int16_t> samples(&eeg[512 * record], &eeg[512 * (record + 1)]);
    samples.insert(samples.end(), &emg[512 * record], &emg[512 * (record + 1)]);
    bytes.replace(1024 + record * 2064, 2048, test::bytes_of(samples));
  }
  program.folder.write("gaps.edf", bytes);
  Texts expected = stages("sim/m1-day1.edf --model lda.h5");
  expected.resize(40);
  expected.insert(expected.begin() + 30, 5, "Unscored");
  EXPECT_EQ(stages("gaps.edf --model lda.h5"), expected);
}

TEST_F(SimulatedMouse, EachFormatHoldsTheResultAndAFullDiskLeavesTheEarlierFile) {
  program.succeed("score sim/m1-day1.edf --model lda.h5 --out plain.tsv");
  program.folder.write("restless.txt", join(Texts(500, "W\nNR\n"), ""));
  for (const auto& [format, extension] : {std::pair{"bids", "tsv"},
                                          {"csv", "csv"},
                                          {"accusleep", "mat"},
                                          {"accusleepy", "csv"},
                                          {"visbrain", "txt"},
                                          {"edf", "edf"}}) {
    const std::string file = fmt::format("{}/m1-day1.{}", format, extension);
    program.succeed(
        fmt::format("score sim/m1-day1.edf --model lda.h5 --format {0} --out {0}/", format));
    EXPECT_EQ(program.accuracy("plain.tsv --epoch 4", file), 1) << format;
    EXPECT_EQ(program.succeed("info --json --epoch 4 " + file).json()["epochs"], 900) << format;

    const std::string before = program.read(file);
    const auto outcome = program.run(
        fmt::format("convert restless.txt --epoch 4 --force --format {} --out {}", format, file),
        "trap '' XFSZ; ulimit -f 1;");
    EXPECT_EQ(outcome.status, 1) << format;
    EXPECT_EQ(program.read(file), before) << format;
    EXPECT_EQ(program.shell(std::string("ls -A ") + format).out,
              fmt::format("m1-day1.{0}\nm1-day1.{0}.json\n", extension));
  }
}

TEST(Convert, AKillWhileWritingLeavesTheEarlierFile) {
  const test::Program program;
  program.folder.write("a.txt", join(Texts(5000, "W"), "\n"));
  program.folder.write("out.tsv", "earlier");
  EXPECT_EQ(
      program.run("convert a.txt --epoch 4 --out out.tsv --force", "ulimit -c 0; ulimit -f 8;")
          .status,
      128 + SIGXFSZ);
  EXPECT_EQ(program.read("out.tsv"), "earlier");
}

TEST(Convert, RebinsAndCountsFlaggedEpochs) {
  const test::Program program;
  program.folder.write("a.txt", "W\nW*\nNR\nNR\nR\nNon REM X\n");
  EXPECT_EQ(program.succeed("convert a.txt --epoch 2 --rebin 6 --format csv").out,
            "onset,duration,stage,flagged\n0,6,Wake,true\n6,6,NREM,true\n");
  EXPECT_TRUE(program.refuses("convert a.txt --rebin 6", {"--epoch"}));
  EXPECT_TRUE(program.refuses("convert a.txt --epoch 2 --format edf", {"--out"}));
  EXPECT_TRUE(program.refuses("convert a.txt --epoch 2 --out a.txt --force", {"input"}));
  EXPECT_EQ(
      program.succeed("summarize a.txt --epoch 2 --json").json()[0]["stages"]["NREM"]["epochs"], 3);
  EXPECT_EQ(program.succeed("compare a.txt a.txt --epoch 2 --json").json()["epochs"], 6);
}

TEST(Compare, AlignsExportsByClockTime) {
  const test::Program program;
  for (const int first : {0, 100}) {
    std::string text = "Epoch #,Start Time,Score #\n";
    for (int i = first; i < 150; ++i) {
      text +=
          fmt::format("{},07:{:02}:{:02},{}\n", i - first + 1, i / 15, i % 15 * 4, 1 + i / 7 % 3);
    }
    program.folder.write(fmt::format("{}.txt", first), text);
  }
  for (const std::string files : {"0.txt 100.txt", "100.txt 0.txt"}) {
    const auto outcome = program.succeed("compare --json " + files);
    EXPECT_EQ(outcome.json()["epochs"], 50);
    EXPECT_EQ(outcome.json()["accuracy"], 1);
    EXPECT_TRUE(mentions(outcome.err, {"400 s apart"}));
  }
}

TEST(Limits, ARefusalNeedsLessThanAGigabyte) {
  const test::Program program;
  program.shell(
      "yes W | head -c 1000000 > big; truncate -s 3G big; yes 'a: [' | head -c 3000000 > "
      "deep.yaml");
  program.folder.write("far.tsv", "onset\tduration\tstage\n0\t4\tW\n4\t4e8\tR\n");
  program.folder.write("huge.npy",
                       test::npy("'descr': '<f8', 'shape': (2, 4000000000000)", "data"));
  for (const char* arguments : {"summarize big", "run big", "run deep.yaml", "summarize far.tsv",
                                "info huge.npy --rate 100"}) {
    const auto outcome = program.run(arguments, "ulimit -v 1000000;");
    EXPECT_EQ(outcome.status, 2) << arguments << ": " << outcome.err;
  }
}

TEST(Python, ReadsOurFilesAndWeReadItsOwn) {
  const test::Program program;
  const std::string python = "'" DORMOUSE_PYTHON "' -W ignore ";
  if (!environment("DORMOUSE_REQUIRE_TEST_DATA") &&
      program.shell(python + "-c 'import h5py, mne, scipy'").status != 0) {
    GTEST_SKIP() << "This test needs python3-h5py, python3-mne and python3-scipy";
  }
  program.folder.write("a.txt", "W\nNR\nR\nUnscored\n");
  program.succeed("convert a.txt --epoch 2.2 --format accusleep --out labels.mat");
  program.succeed("convert a.txt --epoch 2.2 --format edf --out labels.edf");
  const auto outcome =
      program.shell(python + "'" + test::source_file("tests/cli/other_programs.py").string() + "'");
  EXPECT_EQ(outcome.out,
            "[[2.0], [3.0], [1.0], [4.0]]\n"
            "0.0 2.2 Sleep stage W\n2.2 2.2 Sleep stage N\n4.4 2.2 Sleep stage R\n6.6 2.2 Sleep "
            "stage ?\n")
      << outcome.err;
  for (const char* name : {"rows.npy", "columns.npy", "fields.npy", "a.csv", "a.h5", "a.mat"}) {
    const Recording recording =
        open_recording(program.folder / name, {.eeg = "1", .emg = "2", .rate = 100});
    EXPECT_EQ(read_all(*recording.eeg).at(4321), 4321) << name;
    EXPECT_EQ(read_all(*recording.emg).back(), -4999) << name;
  }
}

class RealFiles : public test::RealData {
 protected:
  static std::string quoted(const std::string& name) { return " '" + data(name).string() + "'"; }

  test::Program program;
};

TEST_F(RealFiles, SireniasScorersAgreeAsScikitLearnFinds) {
  for (const auto& [recording, epochs, accuracy, kappa] : {std::tuple{335, 8640, 0.9598, 0.9272},
                                                           {336, 8640, 0.9561, 0.9194},
                                                           {345, 8609, 0.9010, 0.8156}}) {
    const std::string stem = fmt::format("three-scorers/{}scores_", recording);
    const auto result =
        program.succeed("compare --json" + quoted(stem + "GS.txt") + quoted(stem + "LJ.txt"))
            .json();
    EXPECT_EQ(result["epochs"], epochs);
    EXPECT_NEAR(result["accuracy"], accuracy, 5e-5);
    EXPECT_NEAR(result["kappa"], kappa, 5e-5);
  }
}

TEST_F(RealFiles, ATableOfBandPowersIsARecordingAndItsOwnLabels) {
  const std::string table = quoted("band-powers/recovery.csv");
  program.succeed("score --model lda --rescore --out a.tsv" + table + " --labels" + table);
  EXPECT_GT(program.accuracy(table, "a.tsv"), 0.93);
  const auto info = program.succeed("info --json" + table).json();
  EXPECT_EQ(info["epochs"], 16'060);
  EXPECT_EQ(info["epoch_seconds"], 4);
  EXPECT_EQ(info["start"], "13:09:20");
  const auto summary = program.succeed("summarize --json --lights 07:00-19:00" + table).json()[0];
  EXPECT_EQ(summary["stages"]["REM"]["epochs"], 1105);
  EXPECT_TRUE(
      program.refuses("score --model ssann" + table + " --labels" + table, {"needs the signal"}));
}

TEST(BandTable, ColumnsOfOtherNamesAreScoredAndCalibrated) {
  const test::Program program;
  const Texts names = {"W", "NR", "R"};
  Random random(1);
  std::string table = "Hand;Slow;Fast;Neck\n";
  for (int i = 0; i < 90; ++i) {
    const auto power = [&](int high_in) {
      return std::exp(random.normal(i % 3 == high_in ? 3 : 0, 0.2));
    };
    table += fmt::format("{};{:.4f};{:.4f};{:.4f}\n", i < 30 ? names[i % 3] : "", power(1),
                         power(2), power(0));
  }
  program.folder.write("day.csv", table);
  const std::string columns = " --columns stage=Hand,delta=Slow,theta=Fast,emg=Neck --epoch 10";
  const std::string result =
      program.succeed("score day.csv --model lda --labels day.csv" + columns).out;
  EXPECT_EQ(column_of(result, "onset").back(), "890");
  const Texts scored = column_of(result, "stage");
  for (int i = 0; i < 90; ++i) EXPECT_EQ(scored.at(i), (Texts{"Wake", "NREM", "REM"}[i % 3]));

  program.folder.write(
      "d.yaml",
      "epoch_seconds: 10\ncolumns: {stage: Hand, delta: Slow, theta: Fast, emg: Neck}\n"
      "recordings: [{table: day.csv}]");
  program.succeed("train d.yaml --model lda --set standardize=mixture --out m.h5");
  program.succeed("calibrate day.csv --model m.h5 --labels day.csv --out c.h5" + columns);
  EXPECT_EQ(
      column_of(program.succeed("score day.csv --model m.h5 --calibration c.h5" + columns).out,
                "stage"),
      scored);
}

}  // namespace
}  // namespace dormouse
