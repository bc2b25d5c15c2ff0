// Warnings as data: in `score --json`, in a results folder and in its report.
#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "core/format.h"
#include "program.h"

namespace dormouse {
namespace {

using test::mentions;
using test::Program;

TEST(Warnings, EachRecordingOfABatchHasItsOwn) {
  const Program program;
  program.succeed("simulate --out sim --subjects 2 --hours 1 --rate 128");
  program.shell("truncate -s -100 sim/m2-day1.edf");
  const auto done =
      program.run("score sim/m1-day1.edf gone.edf sim/m2-day1.edf --model kmeans --out all --json");
  EXPECT_EQ(done.status, 2);
  const auto results = done.json();
  ASSERT_EQ(results.size(), 3);
  EXPECT_EQ(results[0]["output"], "all/m1-day1.tsv");
  EXPECT_EQ(results[0]["warnings"], nlohmann::json::array());
  EXPECT_TRUE(results[1]["output"].is_null());
  EXPECT_TRUE(mentions(results[1]["error"], {"gone.edf"}));
  const auto warning = results[2]["warnings"].at(0);
  EXPECT_EQ(warning["code"], "cut-off-file");
  EXPECT_EQ(warning["recording"], "sim/m2-day1.edf");
  EXPECT_TRUE(mentions(done.err, {warning["message"].get<std::string>() + " [cut-off-file]"}));
}

TEST(Warnings, ResultsAndReportsKeepThoseOfTheirTasks) {
  const Program program;
  std::string table = "Stage,Delta,Theta,EMG\n";
  for (int i = 0; i < 300; ++i) {
    const int stage = i / 10 % 3;
    table += fmt::format("{},{},{},{}\n", std::array{"W", "NR", "R"}[stage],
                         i == 7 ? 0 : (stage == 1 ? 900 : 100) + i % 17,
                         (stage == 2 ? 900 : 100) + i % 19, (stage == 0 ? 900 : 100) + i % 23);
  }
  program.folder.write("a.csv", table);
  program.folder.write("b.csv", table + "W,100,100,900\n");
  program.folder.write(
      "e.yaml",
      "dataset: {epoch_seconds: 4, recordings: [{table: a.csv}, {table: b.csv, id: '<b>'}]}\n"
      "split: {kind: fixed, test: '<b>'}\ncalibration: {minutes: 0}\nmodels: [lda, bayes]\n");
  const auto warnings = program.succeed("run e.yaml --out first --json").json()["warnings"];
  const auto faulty = std::ranges::find_if(
      warnings, [](const auto& one) { return one["code"] == "faulty-signal"; });
  ASSERT_NE(faulty, warnings.end());
  EXPECT_EQ((*faulty)["recording"], "<b>");
  EXPECT_EQ((*faulty)["epochs"].dump(), "[[7,1]]");
  EXPECT_EQ((*faulty)["tasks"].dump(), R"(["lda / test","bayes / test"])");
  EXPECT_TRUE(mentions(program.read("first/report.html"),
                       {"faulty-signal", "invalid-band-powers", ": 1 of 301 epochs"}));
  EXPECT_EQ(program.read("first/report.html").find("<b>"), std::string::npos);

  // They are the same when the features come from the cache, and when the tasks ran earlier.
  EXPECT_EQ(program.succeed("run e.yaml --out second --json").json()["warnings"], warnings);
  EXPECT_TRUE(mentions(program.succeed("run e.yaml --out first").err, {"[faulty-signal]"}));
}

TEST(Warnings, AManifestsRecordingIsCheckedAsAFlagsIs) {
  const Program program;
  program.succeed("simulate --out sim --subjects 1 --hours 1 --rate 128");
  program.folder.write("d.yaml",
                       "epoch_seconds: 4\neeg: EMG\nemg: EEG\n"
                       "recordings: [{signal: sim/m1-day1.edf, labels: sim/m1-day1.tsv}]\n");
  EXPECT_TRUE(
      mentions(program.succeed("train d.yaml --model lda --out m.h5").err, {"[swapped-channels]"}));
}

TEST(Warnings, LightsAreNotIgnoredInSilence) {
  const Program program;
  program.succeed("simulate --out sim --subjects 1 --hours 0.2 --rate 128");
  for (const std::string command : {"score --model kmeans", "info"}) {
    const auto done = program.succeed(command + " sim/m1-day1.edf --lights 07:00-19:00");
    EXPECT_TRUE(mentions(done.err, {"--lights has no effect"}));
  }
}

TEST(Help, OpensWithAnExampleAndGroupsTheOptions) {
  const std::string help = Program().succeed("score --help").out;
  EXPECT_LT(help.find("dormouse score day.edf"), help.find("Usage"));
  EXPECT_LT(help.find("Output:"), help.find("--format"));
  EXPECT_LT(help.find("--format"), help.find("Reading the recording:"));
}

}  // namespace
}  // namespace dormouse
