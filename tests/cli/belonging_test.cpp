// Labels, calibrations and scored files that do not belong to a recording, and what is recorded of
// where each came from.
#include <nlohmann/json.hpp>

#include "core/text.h"
#include "program.h"

namespace dormouse {
namespace {

using test::mentions;
using test::Program;

class Belonging : public testing::Test {
 protected:
  void SetUp() override {
    program_.succeed(
        "simulate --out sim --subjects 2 --recordings 2 --hours 2 --rate 128 --seed 5");
    program_.folder.write("one.yaml",
                          "epoch_seconds: 4\n"
                          "recordings: [{signal: sim/m1-day2.edf, labels: sim/m1-day2.tsv}]\n");
    program_.succeed("train one.yaml --model lda --set standardize=mixture --out model.h5");
  }

  std::string log_of(const std::string& arguments) const { return program_.succeed(arguments).err; }
  nlohmann::json json_in(const std::string& file) const {
    return nlohmann::json::parse(program_.read(file));
  }

  /// Writes corrected.tsv: the scored file with `count` of its wrong epochs put right by hand.
  void correct(const std::string& scored, int count) const {
    auto rows = test::rows_of(program_.read(scored));
    const auto truth = test::rows_of(program_.read("sim/m1-day1.tsv"));
    std::string text = join(rows[0], "\t") + "\tsource\n";
    for (std::size_t i = 1; i < rows.size(); ++i) {
      const bool manual = rows[i][2] != truth[i][2] && count-- > 0;
      if (manual) rows[i][2] = truth[i][2];
      text += join(rows[i], "\t") + (manual ? "\tmanual\n" : "\tmodel\n");
    }
    program_.folder.write("corrected.tsv", text);
  }

  Program program_;
};

TEST_F(Belonging, EveryCommandChecksLabelsAgainstTheSignal) {
  for (const std::string animal : {"m1", "m2"}) {
    const std::string labels = "sim/" + animal + "-day1.tsv";
    program_.folder.write(
        "given.yaml",
        "epoch_seconds: 4\nrecordings: [{signal: sim/m1-day1.edf, labels: " + labels + "}]\n");
    for (const std::string& command :
         {"score sim/m1-day1.edf --model model.h5 --labels " + labels,
          "calibrate sim/m1-day1.edf --model model.h5 --force --out c.h5 --labels " + labels,
          "summarize --recording sim/m1-day1.edf " + labels,
          std::string("train given.yaml --model lda --force --out m.h5")}) {
      EXPECT_EQ(log_of(command).find("[labels-mismatch]") != std::string::npos, animal == "m2")
          << command;
    }
  }
}

TEST_F(Belonging, ACalibrationSaysWhatItWasMadeFromAndIsChecked) {
  program_.succeed(
      "calibrate sim/m1-day1.edf --model model.h5 --labels sim/m1-day1.tsv --out c.h5");
  const auto facts = program_.succeed("info c.h5 --json").json();
  const auto input = facts.at("made_from").at(0);
  EXPECT_TRUE(mentions(input["files"][0], {"/sim/m1-day1.edf"}));
  EXPECT_TRUE(mentions(input["start"], {"07:00:00"}));
  EXPECT_EQ(input["labels"]["REM"],
            program_.succeed("info sim/m1-day1.tsv --json").json()["stage_epochs"]["REM"]);
  EXPECT_TRUE(mentions(program_.succeed("--version").out, {facts["version"]}));

  const std::string options = " --model model.h5 --calibration c.h5";
  EXPECT_EQ(log_of("score sim/m1-day2.edf" + options), "");
  EXPECT_TRUE(mentions(log_of("score sim/m2-day1.edf" + options), {"[calibration-mismatch]"}));
}

TEST_F(Belonging, AScoredFileHasARecordThatTellsItsRecording) {
  const std::string score =
      "score sim/m1-day1.edf --model model.h5 --standardize auto --out day.tsv";
  program_.succeed(score + " --min-bout 8");
  const auto record = json_in("day.tsv.json");
  EXPECT_EQ(record["format_version"], 1);
  EXPECT_EQ(record["recording"]["duration_seconds"], 7200);
  EXPECT_EQ(record["model"]["checksum"].get<std::string>().size(), 32);
  EXPECT_EQ(record["settings"]["min_bout_seconds"], 8);

  program_.shell("cp sim/m1-day1.edf moved.edf");
  EXPECT_EQ(log_of("summarize day.tsv --recording moved.edf --unit mV").find("warning"),
            std::string::npos);
  EXPECT_TRUE(mentions(log_of("summarize day.tsv --recording sim/m1-day2.edf"),
                       {"[scored-from-another-recording]", "m1-day1.edf"}));
}

TEST_F(Belonging, TheRecordKeepsWarningsAndReplacesOnlyOurs) {
  const std::string score = "score sim/m1-day1.edf --model kmeans --force --out day.tsv";
  program_.succeed(score);
  program_.succeed(score + " --eeg EMG --emg EEG");
  EXPECT_TRUE(mentions(json_in("day.tsv.json")["warnings"].dump(), {"swapped-channels"}));

  program_.folder.write("day.tsv.json", R"({"mine": 1})");
  EXPECT_TRUE(mentions(log_of(score), {"[no-provenance]"}));
  EXPECT_EQ(program_.read("day.tsv.json"), R"({"mine": 1})");

  program_.folder.write("day.tsv.json", R"({"format": "dormouse scoring", "format_version": 1})");
  EXPECT_EQ(log_of("summarize day.tsv --recording sim/m1-day1.edf").find("[scored-"),
            std::string::npos);
}

TEST_F(Belonging, APatternOverScoredFilesPassesOverTheirRecords) {
  program_.succeed("score sim/m1-day1.edf --model kmeans --out day.tsv");
  EXPECT_EQ(program_.succeed("summarize day.tsv day.tsv.json --csv").out,
            program_.succeed("summarize day.tsv --csv").out);
  EXPECT_EQ(program_.succeed("convert day.tsv day.tsv.json").out,
            program_.succeed("convert day.tsv").out);
}

TEST_F(Belonging, FittingOnCorrectionsIsNoWorseThanTheScoredFile) {
  program_.succeed("score sim/m1-day1.edf --model model.h5 --standardize auto --out first.tsv");
  const double before = program_.accuracy("sim/m1-day1.tsv", "first.tsv");
  correct("first.tsv", 30);
  for (const std::string model : {"mcs", "lda", "model.h5"}) {
    const std::string log = log_of(
        "score sim/m1-day1.edf --labels corrected.tsv --force --out next.tsv --model " + model);
    EXPECT_TRUE(mentions(log, {"30 manual labels are not a fair sample"}));
    EXPECT_EQ(log.find("warning"), std::string::npos) << log;
    EXPECT_GE(program_.accuracy("sim/m1-day1.tsv", "next.tsv"), before) << model;
  }
}

TEST_F(Belonging, AFairStretchGivesTheSameWithOrWithoutAModelsRows) {
  program_.shell("head -901 sim/m1-day1.tsv > hour.tsv");
  const std::string score = "score sim/m1-day1.edf --model lda --labels ";
  program_.succeed(score + "hour.tsv --out mixed.tsv");
  EXPECT_EQ(program_.succeed(score + "mixed.tsv").out, program_.read("mixed.tsv"));
}

}  // namespace
}  // namespace dormouse
