// Each command places labels by their date and time, and reads them as other programs save them.
#include <nlohmann/json.hpp>

#include "core/format.h"
#include "core/text.h"
#include "io/edf/writer.h"
#include "program.h"

namespace dormouse {
namespace {

/// Writes `count` rows of 10 s from a full hour. The first half is Wake, and the rest is NREM.
std::string dated_rows(const char* date_and_hour, int count) {
  std::string text = "Recorded,Stage\n";
  for (int i = 0; i < count; ++i) {
    text += fmt::format("{}:{:02}:{:02},{}\n", date_and_hour, i / 6, i % 6 * 10,
                        2 * i < count ? "W" : "NR");
  }
  return text;
}

TEST(LabelTimes, SummarizeTakesItsClockFromWhereTheLabelsLie) {
  const test::Program program;
  std::vector<float> eeg(26 * 3600 * 2);
  for (std::size_t i = 0; i < eeg.size(); ++i) eeg[i] = static_cast<float>(i % 7);
  write_edf(program.folder / "a.edf", {{memory_channel({.name = "EEG", .rate = 2}, eeg), 10}},
            *parse_moment("2022-05-30T18:00"));
  program.folder.write("a.csv", dated_rows("2022-05-31 19", 60));
  const std::string command = "summarize a.csv --recording a.edf --lights 07:00-19:05";
  const auto file = program.succeed(command + " --json").json()[0];
  EXPECT_EQ(file["hours"][0]["clock"], "19:00:00");
  EXPECT_EQ(file["light_periods"][0]["stages"]["Wake"]["epochs"], 30);
  EXPECT_EQ(file["light_periods"][1]["stages"]["NREM"]["epochs"], 30);
  EXPECT_TRUE(program.refuses(command + " --start 2022-06-30T18:00", {"2022-05-31", "--start"}));
}

TEST(LabelTimes, APeriodWithoutEpochsHasNoFractions) {
  const test::Program program;
  program.folder.write("a.csv", dated_rows("2022-05-31 09", 6));
  const std::string command = "summarize a.csv --lights 07:00-19:00";
  EXPECT_TRUE(test::mentions(program.succeed(command + " --csv").out,
                             {"light,0,REM,0,0,0,0,", "dark,0,Wake,0,0,,0,"}));
  EXPECT_EQ(program.succeed(command + " --json")
                .json()[0]["light_periods"][1]["stages"]["Wake"]["fraction"],
            0);
}

TEST(LabelTimes, ConvertCountsFromADatedStartAndCompareNeedsDatesThatMeet) {
  const test::Program program;
  program.folder.write("a.csv", dated_rows("2022-05-31 09", 6));
  program.folder.write("b.csv", dated_rows("2022-06-01 09", 6));
  EXPECT_TRUE(program.refuses("compare a.csv b.csv", {"2022-05-31", "2022-06-01"}));
  EXPECT_TRUE(
      test::mentions(program.succeed("convert b.csv").err, {"2022-06-01 09:00:00", "--start"}));
  EXPECT_TRUE(test::mentions(program.succeed("convert b.csv --start 2022-05-31T09:00").out,
                             {"86390\t10\tUnscored\n86400\t10\tWake\n"}));
  program.succeed("convert b.csv --start 2022-05-31T09:00 --format edf --out b.edf");
  const auto result = program.succeed("compare b.edf b.csv --json").json();
  EXPECT_EQ(result["epochs"], 6);
  EXPECT_EQ(result["accuracy"], 1);
}

TEST(LabelTimes, CompareCountsOnlyTheManualLabelsThatItCompares) {
  const test::Program program;
  program.folder.write("scored.csv", "onset,duration,stage,source\n0,4,W,manual\n4,4,W,model\n");
  program.folder.write("rest.csv", "onset,duration,stage\n4,4,W\n");
  program.folder.write("all.csv", "onset,duration,stage\n0,4,W\n4,4,W\n");
  EXPECT_EQ(program.succeed("compare rest.csv scored.csv").err, "");
  EXPECT_TRUE(
      test::mentions(program.succeed("compare all.csv scored.csv").err, {"1 epochs are manual"}));
}

TEST(LabelVectors, AreReadAsSciPyAndNumPySaveThem) {
  const test::Program program;
  if (!environment("DORMOUSE_REQUIRE_TEST_DATA") &&
      program.shell("'" DORMOUSE_PYTHON "' -c 'import scipy'").status != 0) {
    GTEST_SKIP() << "This test needs python3-scipy";
  }
  program.folder.write("save.py", R"(
import numpy as np
from scipy.io import savemat
digits, names = np.array([7, 7, 8, 9]), np.array(["W", "Wake", "Non REM", "REM"])
np.save("bytes.npy", digits.astype("uint8"))
np.save("column.npy", digits.astype(">f8")[:, None])
np.save("names.npy", names)
np.save("ascii.npy", names.astype("S"))
np.save("matrix.npy", np.ones((4, 3)))
savemat("only.mat", {"hyp": digits, "fs": 256, "power": digits / 10}, do_compression=True)
savemat("usual.mat", {"epoch": np.arange(4), "sleep_state": digits})
savemat("cells.mat", {"hyp": names.astype(object)})
savemat("letters.mat", {"hyp": names})
savemat("two.mat", {"kim": digits[::-1], "lee": digits})
)");
  ASSERT_EQ(program.shell("'" DORMOUSE_PYTHON "' save.py").status, 0);
  const std::string command = "convert --epoch 5 --format csv --codes 7=W,8=NREM,9=REM ";
  for (const char* file :
       {"bytes.npy", "column.npy", "names.npy", "ascii.npy", "only.mat", "usual.mat", "cells.mat",
        "letters.mat", "two.mat --columns stage=lee"}) {
    EXPECT_EQ(program.succeed(command + file).out,
              "onset,duration,stage\n0,5,Wake\n5,5,Wake\n10,5,NREM\n15,5,REM\n")
        << file;
  }
  EXPECT_TRUE(program.refuses(command + "two.mat", {"kim, lee", "--columns"}));
  EXPECT_TRUE(program.refuses(command + "matrix.npy", {"not a vector"}));
  EXPECT_TRUE(program.refuses("convert --epoch 5 only.mat", {"'7', '8', '9'", "--codes"}));
}

}  // namespace
}  // namespace dormouse
