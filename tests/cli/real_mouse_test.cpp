// The published AccuSleep networks, on a real mouse and as the judge of the simulator.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "program.h"

namespace dormouse {
namespace {

using test::rows_of;

class RealMouse : public test::RealData {
 protected:
  void SetUp() override {
    RealData::SetUp();
    if (IsSkipped() || HasFatalFailure()) return;
    std::filesystem::create_directory_symlink(data("real-mouse"), program.folder / "real");
    std::filesystem::create_directory_symlink(data("accusleep-networks"),
                                              program.folder / "networks");
    program.succeed("import networks/trainedNetwork4secEpochs.mat --epoch 4 --out imported.h5");
  }

  /// Against probabilities computed with SciPy and PyTorch, in the order REM, Wake, NREM.
  void expect_reference_result(const std::string& arguments) const {
    program.succeed("score " + arguments +
                    " --model imported.h5 --rescore --min-bout 0 --out out.tsv");
    const auto ours = rows_of(program.read("out.tsv"));
    const auto expected = rows_of(program.read("real/expected/probabilities.csv"), ',');
    ASSERT_EQ(ours.size(), 339);
    ASSERT_EQ(ours[0], (std::vector<std::string>{"onset", "duration", "stage", "confidence",
                                                 "p_Wake", "p_NREM", "p_REM"}));
    int same_stage = 0;
    for (std::size_t row = 1; row < ours.size(); ++row) {
      const std::vector<double> p = {std::stod(expected[row][0]), std::stod(expected[row][1]),
                                     std::stod(expected[row][2])};
      EXPECT_NEAR(std::stod(ours[row][6]), p[0], 0.05);
      EXPECT_NEAR(std::stod(ours[row][4]), p[1], 0.05);
      EXPECT_NEAR(std::stod(ours[row][5]), p[2], 0.05);
      same_stage += ours[row][2] == expected[0][std::ranges::max_element(p) - p.begin()] ? 1 : 0;
    }
    EXPECT_GE(same_stage, 336);
    EXPECT_GE(program.accuracy("real/mouse_events.tsv", "out.tsv"), 0.90);
  }

  test::Program program;
};

TEST_F(RealMouse, MatchesTheReferenceFromEdf) {
  expect_reference_result("real/mouse.edf --labels real/mouse_events.tsv");
}

TEST_F(RealMouse, MatchesTheReferenceFromTheMatFolder) {
  expect_reference_result("real/matlab --rate 200 --labels real/matlab/labels.mat --epoch 4");
}

TEST_F(RealMouse, MatchesTheReferenceWithAccuSleepsCalibration) {
  expect_reference_result("real/matlab --rate 200 --calibration real/matlab/calibration.mat");
}

TEST_F(RealMouse, AnImportedNetworkCalibratesItselfOnlyOnEveryStage) {
  program.succeed("score real/mouse.edf --model imported.h5 --standardize auto --out out.tsv");
  EXPECT_GE(program.accuracy("real/mouse_events.tsv", "out.tsv"), 0.88);
  program.succeed("simulate --out sim --subjects 1 --hours 0.04");
  EXPECT_TRUE(program.refuses("score sim/m1-day1.edf --model imported.h5 --standardize auto",
                              {"m1-day1.edf", "imported network", "REM has 0", "--labels"}));
}

TEST_F(RealMouse, ImportedNetworkCanBeFineTuned) {
  program.succeed(
      "train real/dataset.yaml --model ssann --out tuned.h5 --set training.start_from=imported.h5 "
      "--set training.max_passes=2 --set training.optimizer.learning_rate=0.001");
  program.succeed(
      "score real/mouse.edf --model tuned.h5 --calibration real/matlab/calibration.mat --out "
      "out.tsv");
  EXPECT_GE(program.accuracy("real/mouse_events.tsv", "out.tsv"), 0.88);
  EXPECT_EQ(program.succeed("info tuned.h5 --json").json()["parameters"], 14835);
}

TEST_F(RealMouse, ThePublishedNetworkFindsTheSimulatorAboutAsHardAsRealData) {
  program.succeed("simulate --out sim --subjects 6 --hours 2");
  double epochs = 0;
  double agreed = 0;
  double rem_hits = 0;
  double rem_calls = 0;  // by either side
  for (int animal = 1; animal <= 6; ++animal) {
    program.succeed(fmt::format(
        "score sim/m{0}-day1.edf --labels sim/m{0}-day1.tsv --model imported.h5 --rescore "
        "--min-bout 0 --out {0}.tsv",
        animal));
    const auto confusion =
        program.succeed(fmt::format("compare sim/m{0}-day1.tsv {0}.tsv --json", animal))
            .json()["confusion"];
    for (int row = 0; row < 3; ++row) {
      for (int column = 0; column < 3; ++column) {
        const double count = confusion[row][column];
        epochs += count;
        agreed += row == column ? count : 0;
        rem_hits += row == 2 && column == 2 ? count : 0;
        rem_calls += (row == 2 ? count : 0) + (column == 2 ? count : 0);
      }
    }
  }
  EXPECT_GT(agreed / epochs, 0.88);
  EXPECT_LT(agreed / epochs, 0.97);
  EXPECT_GT(2 * rem_hits / rem_calls, 0.7);
}

}  // namespace
}  // namespace dormouse
