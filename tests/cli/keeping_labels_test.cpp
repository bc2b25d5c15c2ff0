// Not even --force destroys a person's labels.
#include <nlohmann/json.hpp>

#include "program.h"

namespace dormouse {
namespace {

class KeepingLabels : public testing::Test {
 protected:
  KeepingLabels() { program.succeed("simulate --out sim --subjects 2 --hours 1 --rate 128"); }

  const std::string score = "score sim/m1-day1.edf --model robust-hmm --force ";
  const std::string mine = "onset\tduration\tstage\n8\t4\tREM\n";
  test::Program program;
};

TEST_F(KeepingLabels, AFileWithLabelsThatWouldBeLostIsCopiedFirst) {
  program.folder.write("day.tsv", mine);
  const auto done = program.succeed(score + "--out day.tsv --json");
  EXPECT_EQ(done.json()[0]["kept"], "day.kept-1.tsv");
  EXPECT_TRUE(test::mentions(done.err, {"day.kept-1.tsv"}));

  program.folder.write("day.tsv", mine + "12\t4\tWake\n");
  program.succeed(score + "--out day.tsv --labels day.tsv --rescore");
  EXPECT_EQ(program.read("day.kept-1.tsv"), mine);
  EXPECT_EQ(program.read("day.kept-2.tsv"), mine + "12\t4\tWake\n");

  program.folder.write("digits.csv", "7\n7\n9\n");  // It cannot be read without --codes.
  program.succeed("convert sim/m1-day1.tsv --format accusleepy --out digits.csv --force");
  EXPECT_EQ(program.read("digits.kept-1.csv"), "7\n7\n9\n");
}

TEST_F(KeepingLabels, ARowThatWasTypedIntoAModelsAnswerCounts) {
  program.succeed(score + "--out day.tsv");
  std::string text = program.read("day.tsv");
  text.replace(text.find("\n4\t"), text.find("\n8\t") - text.find("\n4\t"),
               "\n4\t4\tREM\tn/a\tn/a\tn/a\tn/a");
  program.folder.write("day.tsv", text);
  program.succeed(score + "--out day.tsv");
  EXPECT_EQ(program.read("day.kept-1.tsv"), text);
}

TEST_F(KeepingLabels, NothingIsCopiedWhenNothingIsLost) {
  program.folder.write("day.tsv", mine);
  program.succeed(score + "--out day.tsv --labels day.tsv");
  EXPECT_FALSE(program.has("day.kept-1.tsv"));
  for (const char* seed : {"1", "2"})
    program.succeed(score + "--out plain.tsv --min-bout 2" + seed);
  EXPECT_FALSE(program.has("plain.kept-1.tsv"));
  for (int again = 0; again < 2; ++again)
    program.succeed(score + "--format accusleep --out same.mat");
  EXPECT_FALSE(program.has("same.kept-1.mat"));
}

TEST_F(KeepingLabels, ACorrectedPredictionOutlastsANewRun) {
  program.folder.write(
      "e.yaml", "dataset: sim/dataset.yaml\nsplit: {kind: fixed, test: m2}\nmodels: [lda]\n");
  program.succeed("run e.yaml --out r");
  const std::string corrected =
      "onset\tduration\tstage\tsource\n0\t4\tREM\tmanual\n4\t4\tWake\tmodel\n";
  program.folder.write("r/predictions/lda/test/m2-day1.tsv", corrected);
  program.succeed("run e.yaml --out r --seed 2 --force");
  EXPECT_EQ(program.read("r/predictions/lda/test/m2-day1.kept-1.tsv"), corrected);
}

}  // namespace
}  // namespace dormouse
